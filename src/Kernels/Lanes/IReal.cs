namespace SvEir.Kernels.Lanes;

/// <summary>
/// One floating-point number in each lane. Every operation rounds once, as IEEE 754 says, so all lane types of one
/// precision give the same bits. Everything else (exp, log, the sampler) is built from these.
/// </summary>
internal interface IReal<R> where R : unmanaged, IReal<R>
{
    static abstract bool IsDouble { get; }

    /// <summary>For constants only: converting at run time would put double precision into a single-precision kernel.</summary>
    static abstract implicit operator R(double constant);

    static abstract R operator +(R a, R b);
    static abstract R operator -(R a, R b);
    static abstract R operator *(R a, R b);
    static abstract R operator /(R a, R b);

    static abstract R Of(int whole);

    /// <summary>The first lane, which holds a whole number.</summary>
    static abstract int FirstWhole(R a);

    /// <summary>a b + c, rounded once.</summary>
    static abstract R Fma(R a, R b, R c);

    static abstract R Sqrt(R a);
    static abstract R Floor(R a);

    /// <summary>a &lt; b ? a : b, so a NaN in a gives b.</summary>
    static abstract R Min(R a, R b);

    /// <summary>a &gt; b ? a : b, so a NaN in a gives b.</summary>
    static abstract R Max(R a, R b);

    static abstract R IfLess(R a, R b, R then, R otherwise);
    static abstract bool AnyLess(R a, R b);

    /// <summary>2^k for a whole k in the range of normal exponents.</summary>
    static abstract R PowerOfTwo(R k);

    /// <summary>floor(log2 a) for a positive, normal a.</summary>
    static abstract R ExponentOf(R a);
}

/// <summary>Lanes that the CPU fills from numbers of type <typeparamref name="T"/>.</summary>
internal interface IReal<R, T> : IReal<R> where R : unmanaged, IReal<R, T>
{
    static abstract R Broadcast(T value);
}
