using System.Runtime.InteropServices;

namespace SvEir.Host.Backends.Cpu;

/// <summary>Memory that starts on a cache line, grows as needed and is reused. Growing loses its contents.</summary>
internal sealed unsafe class AlignedMemory : IDisposable
{
    private const int CacheLine = 64;

    private void* memory;
    private nuint capacity;

    ~AlignedMemory() => Free();

    public T* Reserve<T>(long count) where T : unmanaged
    {
        nuint bytes = (nuint)count * (nuint)sizeof(T);
        if (bytes > capacity)
        {
            Free();
            memory = NativeMemory.AlignedAlloc(bytes, CacheLine);
            capacity = bytes;
        }
        return (T*)memory;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free()
    {
        NativeMemory.AlignedFree(memory);
        memory = null;
        capacity = 0;
    }
}
