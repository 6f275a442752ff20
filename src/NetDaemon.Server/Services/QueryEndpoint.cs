using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed class QueryEndpoint(NetworkRegistry networks, LongWork longWork) : QueryService.QueryServiceBase
{
    public override async Task ComputeTree(
        ComputeTreeRequest request, IServerStreamWriter<ComputeTreeResponse> responseStream, ServerCallContext context)
    {
        var fork = await networks.Get(request.Network).ForkAsync(_ => false, context.CancellationToken);
        var (revision, spec) = (fork.Revision, Require.Given("spec", request.Spec));
        var tree = await longWork.RunAsync(context, cancellation => fork.Compute(spec, cancellation));
        foreach (var piece in UpdateParts.Pack(new Update(), [], [tree]).SelectMany(part => part.Trees))
        {
            await responseStream.WriteAsync(new ComputeTreeResponse { Revision = revision, Tree = piece }, context.CancellationToken);
        }
    }
}
