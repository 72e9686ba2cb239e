using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Runtime;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Memory on a device that grows as needed and is reused. Growing loses its contents.</summary>
internal sealed class DeviceBuffer(ComputeDevice device)
{
    private MemoryBuffer1D<byte, Stride1D.Dense>? memory;

    public ArrayView<T> Reserve<T>(long length) where T : unmanaged
    {
        // OpenCL has no empty buffers.
        long bytes = Math.Max(length, 1) * Unsafe.SizeOf<T>();
        if (memory is null || memory.Length < bytes)
        {
            Release();
            memory = device.Allocate(bytes);
        }
        return memory.View.BaseView.SubView(0, bytes).Cast<T>();
    }

    public ArrayView<T> Upload<T>(AcceleratorStream stream, ReadOnlySpan<T> values) where T : unmanaged
    {
        ArrayView<T> view = Reserve<T>(values.Length);
        if (!values.IsEmpty)
        {
            view.CopyFromCPU(stream, values);
        }
        return view;
    }

    public void Release()
    {
        memory?.Dispose();
        memory = null;
    }
}
