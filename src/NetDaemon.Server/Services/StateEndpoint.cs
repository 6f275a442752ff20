using Grpc.Core;
using NetDaemon.Engine.Reading;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Reading;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>StateService. The writer only lends a fork, and each page is made beside it.</summary>
internal sealed class StateEndpoint(NetworkRegistry networks, LongWork longWork) : StateService.StateServiceBase
{
    public override async Task<ReadLogResponse> ReadLog(ReadLogRequest request, ServerCallContext context)
    {
        var host = networks.Get(request.Network);
        var fork = await host.ForkAsync(_ => false, context.CancellationToken);
        var history = host.Header.HistoryOfCursors;
        var from = PageToken.Parse(request.PageToken, history) ?? new(history, fork.Revision, request.AfterRevision);
        var page = new LogPage(host, networks.Context.Journal, new LogFilter(request, fork.Topology));
        return await longWork.RunAsync(context, cancellation => page.Read(from, cancellation));
    }
}
