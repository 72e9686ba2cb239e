using ILGPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Reads what the two drivers throw.</summary>
internal static class DriverErrors
{
    public static bool IsOutOfMemory(Exception error) => error is OutOfMemoryException
        or CudaException { Error: nameof(CudaError.CUDA_ERROR_OUT_OF_MEMORY) }
        or CLException
    {
        Error: CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE or CLError.CL_OUT_OF_RESOURCES or CLError.CL_OUT_OF_HOST_MEMORY
                or CLError.CL_INVALID_BUFFER_SIZE,
    };

    /// <summary>As a clause about the device.</summary>
    public static string Describe(Exception error) => error switch
    {
        DeviceException => error.Message,
        CudaException cuda => $"its driver reported {cuda.Error}",
        CLException openCl => $"its driver reported {openCl.Error}",
        InternalCompilerException => $"the kernel could not be compiled for it ({FirstLine(error)})",
        _ => $"it could not be started ({FirstLine(error)})",
    };

    private static string FirstLine(Exception error) => error.GetBaseException().Message.Split('\n')[0].Trim().TrimEnd('.');
}
