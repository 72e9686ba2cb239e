using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Numerics;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>One thing that the search chooses, and what each step of its axis stands for.</summary>
/// <param name="Variation">Null for the choice of a policy.</param>
/// <param name="Range">What is searched, in words.</param>
internal sealed record Decision(string Name, Axis Axis, Variation? Variation, string Range, Func<int, ListedValue> At)
{
    /// <param name="group">The group of shares that it belongs to, if any.</param>
    public static Decision Of(Variation variation, int? group = null) =>
        Wording.WithRoom(variation).Levels is { } levels ? AmongLevels(variation, levels) : WithinRange(variation, group);

    public static Decision AmongPolicies(IReadOnlyList<string> policies, Place place)
    {
        var axis = new Axis(policies.Count - 1, Ordered: false);
        ListedValue PolicyAt(int step) => new(policies[step], new TextEntry(policies[step], place));
        return new Decision("policy", axis, Variation: null, Spelling.List(policies), PolicyAt);
    }

    /// <summary>A number, or else a label.</summary>
    public object CellAt(int step) => Sheet.CellOf(new Setting(Name, At(step).Value), At(step).Label);

    private static Decision AmongLevels(Variation variation, IReadOnlyList<ListedValue> levels)
    {
        bool ordered = variation.Range is not null || (variation.IsNumeric && AreRising(levels));
        var axis = new Axis(levels.Count - 1, ordered);
        return new Decision(variation.Name, axis, variation, Wording.Range(variation), step => levels[step]);
    }

    private static bool AreRising(IReadOnlyList<ListedValue> levels) =>
        levels.Zip(levels.Skip(1)).All(pair => pair.First.Value.AsNumber() < pair.Second.Value.AsNumber());

    private static Decision WithinRange(Variation variation, int? group)
    {
        Distribution range = variation.Range!;
        if (!range.HasGivenEnds)
        {
            throw new InputException(
                variation.Place, "a search needs LOW:HIGH or A,B,C; to average over a distribution instead, give it with --uncertain.");
        }
        bool everyWholeNumber = variation.Whole && range.High - range.Low <= Axis.Fine;
        int last = everyWholeNumber ? (int)(range.High - range.Low) : Axis.Fine;
        string searched = group is null ? Wording.Range(variation) : "a share";
        return new Decision(variation.Name, new Axis(last, Group: group), variation, searched, ValueAt);

        ListedValue ValueAt(int step)
        {
            double number = everyWholeNumber ? range.Low + step : RoundedNumberAt(variation, step);
            Entry value = variation.EntryOf(number);
            return new ListedValue(TomlWriter.Word(value), value);
        }
    }

    /// <summary>Rounded well below the size of a step, to give 1.1 rather than 1.1000000000000001. The ends are as given.</summary>
    private static double RoundedNumberAt(Variation variation, int step)
    {
        double number = variation.NumberAt((double)step / Axis.Fine);
        if (step is <= 0 or >= Axis.Fine)
        {
            return number;
        }
        double previous = variation.NumberAt((double)(step - 1) / Axis.Fine);
        double digits = 3 - Math.Floor(Portable.Log10(Math.Abs(number - previous)));
        return digits is >= 0 and <= 15 ? Math.Round(number, (int)digits) : number;
    }
}
