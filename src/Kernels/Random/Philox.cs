using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Random;

/// <summary>
/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC 2011): four random words as a pure function of a counter and a key.
/// </summary>
internal static class Philox<W, R> where W : unmanaged, IWord<W, R>
{
    private const uint Multiplier0 = 0xD2511F53, Multiplier1 = 0xCD9E8D57;
    private const int KeyStep0 = unchecked((int)0x9E3779B9), KeyStep1 = unchecked((int)0xBB67AE85);

    [MethodImpl(AggressiveInlining)]
    public static (W, W, W, W) Words(W c0, W c1, W c2, W c3, int key0, int key1)
    {
        for (int round = 0; round < 10; round++)
        {
            W high0 = W.MultiplyHigh(c0, Multiplier0), low0 = c0 * unchecked((int)Multiplier0);
            W high1 = W.MultiplyHigh(c2, Multiplier1), low1 = c2 * unchecked((int)Multiplier1);
            c0 = high1 ^ c1 ^ key0 + round * KeyStep0;
            c2 = high0 ^ c3 ^ key1 + round * KeyStep1;
            c1 = low1;
            c3 = low0;
        }
        return (c0, c1, c2, c3);
    }
}
