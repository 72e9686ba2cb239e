namespace SvEir.Kernels.Lanes;

/// <summary>One 32-bit integer in each lane, beside the single-precision lanes <typeparamref name="R"/> of the same width.</summary>
internal interface IWord<W, R> where W : unmanaged, IWord<W, R>
{
    static abstract implicit operator W(int value);

    static abstract W operator +(W a, W b);
    static abstract W operator -(W a, W b);
    static abstract W operator *(W a, W b);
    static abstract W operator ^(W a, W b);
    static abstract W operator &(W a, W b);
    static abstract W operator >>(W a, int bits);
    static abstract W operator >>>(W a, int bits);

    /// <summary>The upper half of the unsigned product.</summary>
    static abstract W MultiplyHigh(W a, uint b);

    static abstract W Min(W a, W b);
    static abstract W Max(W a, W b);
    static abstract bool AnyNonZero(W a);

    static abstract R ToReal(W a);

    /// <summary>Converts a whole number that fits; platforms differ on one that does not.</summary>
    static abstract W FromReal(R a);

    /// <summary>The same bits as another type: words travel through memory and selections as reals.</summary>
    static abstract R Packed(W a);

    static abstract W Unpacked(R a);
}
