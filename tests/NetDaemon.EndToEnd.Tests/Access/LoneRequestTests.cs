using System.IO.Pipelines;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class LoneRequestTests
{
    [Theory]
    [InlineData(typeof(IOException))]
    [InlineData(typeof(OperationCanceledException))]
    public async Task A_request_that_breaks_off_is_a_cancelled_call_and_no_fault(Type failure)
    {
        var body = new Pipe();
        var reserve = new HeapReserve(new DaemonOptions { DataFolder = "" }, NullLogger<HeapReserve>.Instance);
        var reading = new RequestBodyReader(body.Reader, reserve, hasOneRequest: true).ReadAsync().AsTask();

        await body.Writer.CompleteAsync((Exception?)Activator.CreateInstance(failure));

        Assert.Equal(StatusCode.Cancelled, (await Assert.ThrowsAsync<RpcException>(() => reading)).StatusCode);
    }

    [Fact]
    public async Task So_is_one_that_ends_early_because_it_was_reset()
    {
        var body = new Pipe();
        var reserve = new HeapReserve(new DaemonOptions { DataFolder = "" }, NullLogger<HeapReserve>.Instance);
        var reader = new RequestBodyReader(body.Reader, reserve, true, new CancellationToken(canceled: true));

        await body.Writer.CompleteAsync();

        var ended = await Assert.ThrowsAsync<RpcException>(() => reader.ReadAsync().AsTask());
        Assert.Equal(StatusCode.Cancelled, ended.StatusCode);
    }
}
