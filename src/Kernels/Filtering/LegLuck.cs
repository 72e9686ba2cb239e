namespace SvEir.Kernels.Filtering;

/// <summary>A filter's luck in one leg: the days from one observed day to the next.</summary>
/// <param name="Uniform">For resampling at the leg's end.</param>
/// <param name="Pick">A uniform that picks a particle to show or to go on from.</param>
/// <param name="FirstReplicate">The particle in slot i takes the random numbers of this replicate plus i, whoever its parent was.</param>
internal readonly record struct LegLuck(double Uniform, double Pick, int FirstReplicate);
