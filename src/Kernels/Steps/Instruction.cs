namespace SvEir.Kernels.Steps;

/// <summary>
/// What an instruction does. A row is <see cref="Instruction.Width"/> consecutive slots: one per age group, or just one.
/// Where groups cross age, "age group" stands for each age group of each of them.
/// Unless a member says otherwise, A to E are the first slots of rows, and the result goes to the row at Target.
/// </summary>
internal enum Op
{
    Copy, Add, Subtract, Multiply, Min, Max, Fma, Exp, Expm1, Log, Log1p, Sqrt, Floor,

    /// <summary>A / B, and 0 where B is 0.</summary>
    Divide,

    /// <summary>A &lt; B ? C : D.</summary>
    IfLess,

    /// <summary>Counts of people: their sum, difference, minimum, and value as a real.</summary>
    Plus, Minus, Lesser, ToReal,

    /// <summary>Two instructions in one pass: A B + C D, A B + (C D + E), and the people in A, B and C.</summary>
    FmaOfProduct, FmaOfFma, PlusOfPlus,

    /// <summary>Row A reduced over ages to one slot.</summary>
    Total, Largest,

    /// <summary>Row A reduced along an axis of D slots that lie E apart. Each of them gets the result.</summary>
    TotalAlong, LargestAlong,

    /// <summary>Slot A repeated for every age.</summary>
    Spread,

    /// <summary>Row A moved up by one age group; the youngest gets zero.</summary>
    Older,

    /// <summary>Coefficient A, which is B apart from step to step and C apart from age to age.</summary>
    Load,

    /// <summary>The matrix in coefficient B, which is C apart from step to step, times row A. Each run of D ages has its own.</summary>
    Mix,

    /// <summary>As <see cref="Mix"/>, with one matrix for the whole row, along an axis of D slots that lie E apart.</summary>
    MixGroups,

    /// <summary>How many of the people in A move, each with chance B. C and D are the key of the flow.</summary>
    Draw,

    /// <summary>Sets the slot <see cref="Slots.Dither"/>, which rounds every amount of the day at random.</summary>
    Dither,

    /// <summary>The real A as people. D is a key.</summary>
    Round,

    /// <summary>The share B of the people in A. D is a key.</summary>
    Portion,

    /// <summary>
    /// Reads, or sets to row A, today's row of the ring of C rows at B. Here and in the next two, unless E is 0, the ring uses only as
    /// many of its rows as coefficient E - 1 says.
    /// </summary>
    Recall, Remember,

    /// <summary>Those of the people in A who leave the stage of C days at B today. D is a key.</summary>
    Release,

    /// <summary>The people in A, who stay in the stage of C days at B, joined by the entrants in D.</summary>
    Admit,

    /// <summary>The cohorts in B times the shares in C, treated as D says: see <see cref="Carrying"/>. Each age has E cohorts.</summary>
    Carry,

    /// <summary>The cohorts in A, with the weights in B added to today's.</summary>
    Enter,

    /// <summary>The share of the cohorts in A that is due: those older than B days, and the part C of those just that old.</summary>
    Due,

    /// <summary>The cohorts in A without what is due, scaled to add up to D.</summary>
    Retain,

    /// <summary>The cohorts in A, a day older. The oldest gathers all that reach it.</summary>
    NextDay,

    /// <summary>Notes in the tally at D the first day, counted from 1, on which A &lt; B fails where C has people.</summary>
    Watch,

    /// <summary>Folds row A into the tally at Target for today's segment.</summary>
    TallySum, TallyMax, TallyLast,
}

/// <summary>
/// Work that an instruction which moves people does for its neighbours. It changes no result, but where nobody is there to
/// move, it is skipped along with the move.
/// </summary>
[Flags]
internal enum Fused
{
    None = 0,

    /// <summary>Those who move are taken out of row A.</summary>
    Takes = 1,

    /// <summary>For a draw: they are added to the row at Target.</summary>
    Adds = 2,

    /// <summary>For a draw: the chance is row B times row E.</summary>
    Scales = 4,
}

internal readonly record struct Instruction(
    Op Op, int Width, int Target, int A = 0, int B = 0, int C = 0, int D = 0, int E = 0, Fused Fused = Fused.None);

/// <summary>The slots that every program has.</summary>
internal static class Slots
{
    /// <summary>The replicate's number, as a word. The back end sets it, and clears all other slots, before the first step.</summary>
    public const int Replicate = 0;

    public const int Dither = 1;

    /// <summary>Four slots for the words of one Philox counter.</summary>
    public const int Uniforms = 2;

    /// <summary>The chance and the result of the draw that is under way.</summary>
    public const int Chance = 6, Drawn = 7;

    /// <summary>The sampler's working space: <see cref="SamplerRows"/> slots.</summary>
    public const int Sampler = 8, SamplerRows = 5;

    public const int Reserved = Sampler + SamplerRows;
}

/// <summary>
/// The parts of a program, which follow one another. Step -1 runs the set-up; the first <paramref name="LeadInDays"/>
/// steps run the lead-in, in which only doses are given; each later step runs one day.
/// </summary>
internal readonly record struct Sections(int SetUpEnd, int LeadInEnd, int DayEnd, int LeadInDays);

/// <summary>The key of every random stream in a run.</summary>
internal readonly record struct Seed(int Low, int High);
