using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>The writer only hands each call what it needs. Short answers are made in place, long ones apart.</summary>
internal sealed class QueryEndpoint(NetworkRegistry networks, LongWork longWork) : QueryService.QueryServiceBase
{
    public override async Task<CapacityResponse> Capacity(CapacityRequest request, ServerCallContext context)
    {
        var call = await networks.Get(request.Network)
            .ReadAsync(engine => new CapacityCall(request, engine.State), context.CancellationToken);
        await call.Turn.WaitAsync(context.CancellationToken);
        try
        {
            if (!call.TryBeginQuickly())
            {
                await longWork.RunAsync(context, call.Begin);
            }
        }
        finally
        {
            call.Turn.Release();
        }

        return call.IsDone ? call.Response : await longWork.RunAsync(context, call.Finish);
    }

    public override async Task<ClearanceResponse> Clearance(ClearanceRequest request, ServerCallContext context)
    {
        var call = await networks.Get(request.Network)
            .ReadAsync(engine => new ClearanceCall(request, engine.State), context.CancellationToken);
        return call.TryQuickly() ?? await longWork.RunAsync(context, call.Finish);
    }

    public override async Task<ReplayResponse> Replay(ReplayRequest request, ServerCallContext context)
    {
        var fork = await networks.Get(request.Network).ForkAsync(request.Tree.Equals, context.CancellationToken);
        return await longWork.RunAsync(context, cancellation => ReplayQuery.Answer(request, fork, cancellation));
    }

    public override async Task<WeakPointsResponse> WeakPoints(WeakPointsRequest request, ServerCallContext context)
    {
        var fork = await networks.Get(request.Network).ForkAsync(request.Tree.Equals, context.CancellationToken);
        return await longWork.RunAsync(context, cancellation => WeakPointsQuery.Answer(request, fork, cancellation));
    }

    public override async Task<LinkUseResponse> LinkUse(LinkUseRequest request, ServerCallContext context)
    {
        var fork = await networks.Get(request.Network)
            .ForkWithReservationsAsync(request.Tree.Equals, context.CancellationToken);
        return await longWork.RunAsync(context, cancellation => LinkUseQuery.Answer(request, fork, cancellation));
    }

    public override async Task<SharedPathsResponse> SharedPaths(SharedPathsRequest request, ServerCallContext context)
    {
        var fork = await networks.Get(request.Network)
            .ForkWithReservationsAsync(request.Tree.Equals, context.CancellationToken);
        return await longWork.RunAsync(context, cancellation => SharedPathsQuery.Answer(request, fork, cancellation));
    }

    public override async Task ComputeTree(
        ComputeTreeRequest request, IServerStreamWriter<ComputeTreeResponse> responseStream, ServerCallContext context)
    {
        var first = request.Spec is { } asked ? TreeTraits.Find(asked.KindCase)?.First?.Invoke(asked) : null;
        var fork = await networks.Get(request.Network)
            .ForkWithReservationsAsync(name => name == first, context.CancellationToken);
        var (revision, spec) = (fork.Revision, Require.Given("spec", request.Spec));
        var limits = networks.Context.Limits;
        List<string> warnings = [];
        var tree = await longWork.RunAsync(context, cancellation => fork.Compute(spec, limits, cancellation, warnings));
        warnings.AddRange(EventWarnings.Of(spec.Filter, fork.Topology));
        foreach (var piece in UpdateParts.Pack(new Update(), [], [tree]).SelectMany(part => part.Trees))
        {
            await responseStream.WriteAsync(
                new() { Revision = revision, Tree = piece, Warnings = { warnings } }, context.CancellationToken);
            warnings = [];
        }
    }
}
