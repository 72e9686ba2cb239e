namespace SvEir.Kernels.Filtering;

/// <summary>Adds a slot of the tallies, times a weight and rounded once, to one of a particle's sums in double precision.</summary>
internal readonly record struct Addition(double Weight, int Sum, int Slot);
