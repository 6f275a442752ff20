using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Agents;
using NetDaemon.Server.Cluster;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>AgentService. One instance serves all calls.</summary>
internal sealed class AgentEndpoint(
    NetworkRegistry networks,
    AgentRegistry registry,
    DaemonOptions options,
    LongWork longWork,
    IHostApplicationLifetime lifetime) : AgentService.AgentServiceBase
{
    private const int MessageBytes = 1024;
    private const int MostWarnings = 16;
    private const int MostKinds = 256;
    private const int MostListed = 1000;
    private const double DefaultSeconds = 10;
    private const double MostSeconds = 3600;

    public override async Task<ReportResponse> Report(ReportRequest request, ServerCallContext context)
    {
        var host = networks.Get(request.Network);
        var ledger = LedgerOf(host);
        var filter = WatchFilter.Of(new WatchRequest { Trees = { request.Trees } });
        if (request.Failure is { } failure)
        {
            Require.Id("failure.message", failure.Message, MessageBytes);
        }

        if (request.Warnings.Count > MostWarnings)
        {
            throw RejectedException.Invalid("warnings", request.Warnings.Count, $"must be at most {MostWarnings}");
        }

        foreach (var warning in request.Warnings)
        {
            Require.Id("warnings", warning, MessageBytes);
        }

        if (request.Kinds.Count > MostKinds)
        {
            throw RejectedException.Invalid("kinds", request.Kinds.Count, $"must be at most {MostKinds}");
        }

        if (!ledger.Knows(request.Node))
        {
            await host.ReadAsync(engine =>
            {
                ledger.Trim(engine.State.Topology);
                return Require.Node("node", request.Node, engine.State.Topology);
            }, context.CancellationToken);
        }

        ulong? installed = request.Installed?.History == host.Header.HistoryOfCursors
            ? Past("installed.revision", request.Installed.Revision, host.History.Head)
            : null;
        var report = new AgentReport(request.Node, filter, installed, request.Failure, options.Time.GetTimestamp())
        {
            Warnings = request.Warnings,
            TakesTurns = request.TakesTurns,
            LackedKinds = UnknownTrees.KindsLackedBy(request.Kinds),
        };
        ledger.Record(report);
        registry.MovesOf(host).Hear(report);
        return new ReportResponse();
    }

    public override async Task<ListAgentsResponse> ListAgents(ListAgentsRequest request, ServerCallContext context)
    {
        var host = networks.Get(request.Network);
        var state = await host.ForkAsync(_ => true, context.CancellationToken);
        var agents = await longWork.RunAsync(context, _ => LedgerOf(host).Judge(state.Revision, state));
        return new ListAgentsResponse { Revision = state.Revision, Agents = { agents } };
    }

    public override async Task<AwaitInstalledResponse> AwaitInstalled(
        AwaitInstalledRequest request, ServerCallContext context)
    {
        var (host, started) = (networks.Get(request.Network), options.Time.GetTimestamp());
        var seconds = request.HasSeconds ? request.Seconds : DefaultSeconds;
        if (seconds is not (>= 0 and <= MostSeconds))
        {
            throw RejectedException.Invalid("seconds", seconds, $"must be from 0 to {MostSeconds}");
        }

        using var ending = lifetime.EndingOf(context);
        var state = await host.ForkAsync(_ => true, ending.Token);
        var revision = request.HasRevision ? Past("revision", request.Revision, state.Revision) : state.Revision;
        while (true)
        {
            var pending = await longWork.RunAsync(
                context,
                _ => LedgerOf(host).Pending(revision, state, request.ReportingOnly).Take(MostListed).ToList());
            var waited = options.Time.GetElapsedTime(started).TotalSeconds;
            if (pending.Count == 0 || waited >= seconds || pending.Exists(agent => agent.Failure?.Revision >= revision))
            {
                var unfollowed = await longWork.RunAsync(context, _ => LedgerOf(host).Unfollowed(state));
                return new()
                {
                    Revision = revision,
                    Installed = pending.Count == 0,
                    Pending = { pending },
                    Unfollowed = { unfollowed.Take(MostListed) },
                    UnfollowedCount = (uint)unfollowed.Count,
                };
            }

            // Looking again after a share of the time so far keeps a short wait prompt, and a long one cheap.
            await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(waited / 4, 0.002, 0.25)), options.Time, ending.Token);
            host.ThrowIfClosed();
            if (!host.IsOwned)
            {
                // The reports go to the new owner.
                throw new NotOwnerException();
            }

            state = state.Revision < host.History.Head ? await host.ForkAsync(_ => true, ending.Token) : state;
        }
    }

    public override async Task<AwaitTurnResponse> AwaitTurn(AwaitTurnRequest request, ServerCallContext context)
    {
        var host = networks.Get(request.Network);
        Require.Id("node", request.Node);
        var move = request.Move ?? throw RejectedException.Invalid("move", null, "is required");
        if (move.History != host.Header.HistoryOfCursors
            || Past("move.revision", move.Revision, host.History.Head) == 0 || !LedgerOf(host).Knows(request.Node))
        {
            return new AwaitTurnResponse();
        }

        using var ending = lifetime.EndingOf(context);
        return await registry.MovesOf(host).AwaitTurnAsync(move.Revision, request.Node, request.Done, ending.Token);
    }

    private static ulong Past(string field, ulong revision, ulong latest) => revision <= latest
        ? revision
        : throw RejectedException.Because(
            StatusCode.OutOfRange, field, revision, $"the network is at revision {latest}");

    private AgentLedger LedgerOf(NetworkHost host) => registry.LedgerOf(host);
}
