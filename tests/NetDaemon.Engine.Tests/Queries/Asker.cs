using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Queries;

/// <summary>An engine, asked in the stages in which the server asks it, but on one thread.</summary>
internal sealed class Asker(bool mesh = false)
{
    public NetworkEngine Engine { get; } = new(new Network { Name = "net", Mesh = mesh }, Limits.None);

    public NetworkState State => Engine.State;

    public static NodePair Pair(string a, string b) => new() { A = a, B = b };

    public ApplyResponse Apply(params IEnumerable<Event> events) => Accepted(Make.Request("net", events));

    public uint[] Report(params IEnumerable<Event> events) =>
        [.. Accepted(new() { Events = { events }, ReportConnectivity = true })
            .Connectivity.Select(after => after.Components)];

    /// <summary>Only what the writer does for a call.</summary>
    public CapacityCall Open(CapacityRequest request) => new(request, State);

    public CapacityResponse Ask(CapacityRequest request) => Open(request).Complete();

    public ClearanceResponse Ask(ClearanceRequest request)
    {
        var call = new ClearanceCall(request, State);
        return call.TryQuickly() ?? call.Finish(CancellationToken.None);
    }

    public ReplayResponse Ask(ReplayRequest request) => ReplayQuery.Answer(request, State, CancellationToken.None);

    public WeakPointsResponse Ask(WeakPointsRequest request) =>
        WeakPointsQuery.Answer(request, State, CancellationToken.None);

    private ApplyResponse Accepted(ApplyRequest request)
    {
        var response = Engine.Apply(request).Response;
        Assert.Null(response.Rejection);
        return response;
    }
}
