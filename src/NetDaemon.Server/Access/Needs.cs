using Google.Protobuf;
using NetDaemon.V1;

namespace NetDaemon.Server.Access;

/// <summary>The table of rights. An RPC that it lacks needs admin on all networks.</summary>
internal static class Needs
{
    private const string Networks = "/netd.v1.NetworkService/";
    private const string Queries = "/netd.v1.QueryService/";
    private const string Routes = "/netd.v1.RouteService/";
    private const string Agents = "/netd.v1.AgentService/";

    /// <summary>What a call needs before any of its stream of requests is read.</summary>
    public static Need ToOpen(string method, Caller caller) => method switch
    {
        Networks + "Apply" => Need.Somewhere(Right.Write, caller.Node),
        Networks + "LoadNetwork" => Need.Somewhere(Right.Admin),
        "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo"
            or "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo" => Need.AnyToken,
        _ => Need.Everywhere(Right.Admin),
    };

    /// <summary>What a call with one request needs.</summary>
    public static Need Of(string method, object request, Caller caller) => (method, request) switch
    {
        (Networks + "ListNetworks", _) => Need.AnyToken,
        (Networks + "CreateNetwork", CreateNetworkRequest create) => Need.On(create.Network?.Name ?? "", Right.Admin),
        (Networks + "DeleteNetwork", DeleteNetworkRequest delete) => Need.On(delete.Name, Right.Admin),
        (Networks + "ApplyOnce", ApplyRequest apply) => Of(apply, caller),
        (Networks + "Optimize", OptimizeRequest optimize) => Need.On(optimize.Network, Right.Write),
        (Agents + "Report", ReportRequest report) => Need.On(report.Network, Right.Write, report.Node),

        // Events come unfiltered, so they are never one node's part.
        (Networks + "Watch", WatchRequest watch) =>
            Need.On(watch.Network, Right.Read, watch.IncludeEvents ? null : watch.Node),
        (Networks + "Preview" or Agents + "ListAgents" or Agents + "AwaitInstalled"
            or Queries + "Capacity" or Queries + "Clearance" or Queries + "Replay" or Queries + "WeakPoints"
            or Queries + "ComputeTree" or Routes + "BestPath" or Routes + "ParetoPaths" or Routes + "NonlinearPath"
            or Routes + "OrderedRoute", IMessage question) => Need.On(NetworkOf(question), Right.Read),
        ("/netd.v1.ClusterService/ClusterStatus", _) => Need.Somewhere(Right.Read),
        _ => Need.Everywhere(Right.Admin),
    };

    /// <summary>A node's request must also get past <see cref="NodeWrites"/>.</summary>
    public static Need Of(ApplyRequest request, Caller caller) => Need.On(request.Network, Right.Write, caller.Node);

    private static string NetworkOf(IMessage request) =>
        (string)request.Descriptor.FindFieldByName("network").Accessor.GetValue(request);
}
