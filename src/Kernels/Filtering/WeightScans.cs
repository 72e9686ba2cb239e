using ILGPU;
using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Filtering;

/// <summary>
/// The running sums of resampling, for many filters at once. Each is taken within chunks of about the square root of a filter's
/// particles, and then over the chunks. All are of whole numbers, so they equal those that the CPU takes in one pass.
/// </summary>
/// <param name="rows"><see cref="ParticleRows"/> by lane.</param>
/// <param name="chunks"><see cref="Fields"/> numbers for each chunk of each filter.</param>
internal readonly struct WeightScans(FilterShape shape, ArrayView<Double1> rows, ArrayView<Double1> chunks)
{
    public const int Fields = 5;

    // The weight and the survivors are first the chunk's own, and once joined, those of its filter before it.
    private const int Largest = 0, Weight = 1, Squares = 2, Survivors = 3, FilterWeight = 4;

    public void FindLargest(int chunk)
    {
        Extent lanes = LanesOf(chunk);
        Double1 largest = rows[At(ParticleRows.LogWeight, lanes.First)];
        for (int lane = lanes.First + 1; lane < lanes.End; lane++)
        {
            largest = Double1.Max(largest, rows[At(ParticleRows.LogWeight, lane)]);
        }
        chunks[chunk * Fields + Largest] = largest;
    }

    public void AddWeights(int chunk)
    {
        Extent lanes = LanesOf(chunk);
        Double1 largest = LargestOf(chunk / shape.Chunks), unit = new(shape.Unit), inverse = 1 / unit, soFar = 0, squares = 0;
        for (int lane = lanes.First; lane < lanes.End; lane++)
        {
            Double1 weight = Weights<Double1>.Of(rows[At(ParticleRows.LogWeight, lane)], largest, unit);
            soFar += weight;
            squares += Weights<Double1>.Square(weight, inverse);
            rows[At(ParticleRows.SoFar, lane)] = soFar;
        }
        chunks[chunk * Fields + Weight] = soFar;
        chunks[chunk * Fields + Squares] = squares;
    }

    public WeightSums JoinWeights(int filter)
    {
        Double1 total = Join(filter, Weight);
        chunks[filter * shape.Chunks * Fields + FilterWeight] = total;
        return new WeightSums(LargestOf(filter).Value, total.Value, Join(filter, Squares).Value);
    }

    public void CountSurvivors(int chunk, Double1 uniform)
    {
        Extent lanes = LanesOf(chunk);
        Double1 total = chunks[(chunk - chunk % shape.Chunks) * Fields + FilterWeight], weightBefore = chunks[chunk * Fields + Weight];
        Double1 particles = Double1.Of(shape.Particles), perWeight = particles / total, survivors = 0;
        Double1 before = Weights<Double1>.ChildrenSoFar(weightBefore, total, perWeight, particles, uniform);
        for (int lane = lanes.First; lane < lanes.End; lane++)
        {
            Double1 weightSoFar = weightBefore + rows[At(ParticleRows.SoFar, lane)];
            Double1 children = Weights<Double1>.ChildrenSoFar(weightSoFar, total, perWeight, particles, uniform);
            survivors += Double1.Min(children - before, 1);
            rows[At(ParticleRows.SoFar, lane)] = children;
            rows[At(ParticleRows.Survivors, lane)] = survivors;
            before = children;
        }
        chunks[chunk * Fields + Survivors] = survivors;
    }

    public void JoinSurvivors(int filter) => Join(filter, Survivors);

    /// <summary>A particle with children keeps its slot, and its further children take the slots of the childless, both in order.</summary>
    public int ParentOf(int filter, int particle)
    {
        Double1 survivors = SurvivorsSoFar(filter, particle), survivorsBefore = 0;
        if (particle > 0)
        {
            survivorsBefore = SurvivorsSoFar(filter, particle - 1);
        }
        if (Double1.AnyLess(survivorsBefore, survivors))
        {
            return particle;
        }

        // The first particle by which there are more further children than there are vacant slots before this one.
        Double1 vacantBefore = Double1.Of(particle) - survivors;
        int low = 0, high = shape.Particles - 1;
        while (low < high)
        {
            int middle = (low + high) >> 1;
            Double1 further = rows[At(ParticleRows.SoFar, filter * shape.Particles + middle)] - SurvivorsSoFar(filter, middle);
            bool isEnough = Double1.AnyLess(vacantBefore, further);
            high = isEnough ? middle : high;
            low = isEnough ? low : middle + 1;
        }
        return low;
    }

    private Double1 SurvivorsSoFar(int filter, int particle) =>
        chunks[(filter * shape.Chunks + particle / shape.ChunkSize) * Fields + Survivors]
        + rows[At(ParticleRows.Survivors, filter * shape.Particles + particle)];

    private Double1 LargestOf(int filter)
    {
        int first = filter * shape.Chunks;
        Double1 largest = chunks[first * Fields + Largest];
        for (int chunk = first + 1; chunk < first + shape.Chunks; chunk++)
        {
            largest = Double1.Max(largest, chunks[chunk * Fields + Largest]);
        }
        return largest;
    }

    /// <summary>Replaces a field of each of a filter's chunks by its sum over those before, and gives the sum over all.</summary>
    private Double1 Join(int filter, int field)
    {
        Double1 soFar = 0;
        for (int chunk = filter * shape.Chunks; chunk < (filter + 1) * shape.Chunks; chunk++)
        {
            Double1 own = chunks[chunk * Fields + field];
            chunks[chunk * Fields + field] = soFar;
            soFar += own;
        }
        return soFar;
    }

    private Extent LanesOf(int chunk)
    {
        int start = chunk / shape.Chunks * shape.Particles, first = chunk % shape.Chunks * shape.ChunkSize;
        return new Extent(start + first, start + Math.Min(first + shape.ChunkSize, shape.Particles));
    }

    private int At(int row, int lane) => row * shape.Stride + lane;
}
