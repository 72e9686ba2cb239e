using System.Text;

namespace SvEir.Host.Inputs.Tables.Cells;

/// <summary>The words by which tables name their columns, totals and missing values. All but IsMissing take a <see cref="Key"/>.</summary>
internal static class Vocabulary
{
    private const string Accented = "àáâãäåāăąçćčďèéêëēėęěğìíîïīıłñńňòóôõöøőřśşšșţťțùúûüūůűýÿźżž";
    private const string Unaccented = "aaaaaaaaacccdeeeeeeeegiiiiiilnnnooooooorsssstttuuuuuuuyyzzz";

    /// <summary>Text without case, accents, spaces or punctuation, except the signs that tell 1-4 from 14 and 75+ from 75.</summary>
    public static string Key(string text)
    {
        var key = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            char letter = char.ToLowerInvariant(text[i]);
            if (char.IsLetterOrDigit(letter) || letter is '+' or '<' or '>' or '%')
            {
                key.Append(letter > 'z' && Accented.IndexOf(letter) is >= 0 and int at ? Unaccented[at] : letter);
            }
            else if (i > 0 && char.IsAsciiDigit(text[i - 1]) && i + 1 < text.Length && char.IsAsciiDigit(text[i + 1]))
            {
                key.Append('-');
            }
        }
        return key.Length > 0 ? key.ToString() : text;
    }

    public static bool IsMissing(string text) => text.Length <= 4 && text.ToLowerInvariant()
        is "" or "na" or "n/a" or "#n/a" or "n.a." or "<na>" or "nan" or "null" or "none" or ":" or "." or ".." or "..." or "…"
        or "-" or "\u2013" or "\u2014";

    public static bool IsTotal(string key) => key
        is "total" or "totals" or "totale" or "grandtotal" or "sum" or "all" or "overall" or "allages" or "allage" or "allpersons"
        or "both" or "bothsexes" or "persons" or "gesamt" or "insgesamt" or "summe" or "ensemble" or "totaal" or "alllocations";

    public static bool IsMale(string key) => key is "m" or "male" or "males" or "men" or "popmale" or "hommes" or "maschi" or "mannlich";

    public static bool IsFemale(string key) =>
        key is "f" or "female" or "females" or "women" or "popfemale" or "femmes" or "femmine" or "weiblich";

    public static bool IsOpenAge(string key) => key is "yopen" or "openendedageclass" or "openended";

    public static bool IsUnknownAge(string key) => key is "unk" or "unknown" or "yunk" or "notstated" or "ageunknown" or "unknownage";

    public static bool NamesAge(string key) =>
        (Mentions(key, "age") && !Mentions(key, "average", "coverage", "percentage", "dosage", "usage", "median", "meanage"))
        || StartsWith(key, "alter", "edad", "eta", "idade", "leeftijd", "fascia");

    public static bool NamesDate(string key) => Mentions(key, "date", "datum", "fecha") || StartsWith(key, "data", "jour");

    public static bool NamesTime(string key) =>
        key is "day" or "days" or "t" or "time" or "timeperiod" or "week" or "month" or "year" or "period" or "annee" or "jahr" or "anno";

    public static bool NamesSex(string key) => key is "sex" or "gender" or "sexe" or "sexo" or "sesso" or "geschlecht";

    public static bool NamesPlace(string key) =>
        key is "location" or "area" or "geo" or "state" or "entity" or "iso3" or "iso3c" or "isocode" || Mentions(key, "country", "region");

    public static bool NamesProduct(string key) => key is "forn" or "fornitore" or "impfstoff" or "vaccin" or "vacuna"
        || StartsWith(key, "vaccine", "product", "manufacturer", "supplier", "brand", "batch");

    public static bool NamesCode(string key) => key is "id" or "index" or "row" or "locid" or "varid" or "unnamed0" or "indexlevel0"
        || key.EndsWith("code", StringComparison.Ordinal);

    public static bool NamesValue(string key) => key is "value" or "values" or "obsvalue" or "count" or "number" or "n";

    public static bool Mentions(string key, params string[] parts) => parts.Any(part => key.Contains(part, StringComparison.Ordinal));

    public static bool StartsWith(string key, params string[] parts) => parts.Any(part => key.StartsWith(part, StringComparison.Ordinal));
}
