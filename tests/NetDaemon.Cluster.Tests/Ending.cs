using Grpc.Core;

namespace NetDaemon.Cluster.Tests;

internal static class Ending
{
    public static async Task<StatusCode> CodeOfAsync(Task call)
    {
        var error = await Record.ExceptionAsync(() => call);
        return error is null ? StatusCode.OK : Assert.IsType<RpcException>(error).StatusCode;
    }
}
