using System.Collections.Frozen;
using Google.Protobuf.Reflection;
using NetDaemon.V1;
using static NetDaemon.Server.Rpcs.Right;
using static NetDaemon.Server.Rpcs.Served;

namespace NetDaemon.Server.Rpcs;

/// <summary>
/// Each RPC's right, its way through a cluster, and its HTTP route. The routes stand here, and not as annotations in
/// the protos, so that those import nothing from Google's APIs.
/// </summary>
internal static class RpcTable
{
    private const string Networks = $"{HttpRule.Prefix}/networks";
    private const string OneNetwork = $"{Networks}/{{network}}";

    /// <summary>Every service of the contract.</summary>
    public static IReadOnlyList<ServiceDescriptor> Services { get; } =
    [
        .. from type in typeof(NetworkService).Assembly.GetExportedTypes()
           where type.Namespace == typeof(NetworkService).Namespace
           let descriptor = type.GetProperty(nameof(NetworkService.Descriptor))
           where descriptor?.PropertyType == typeof(ServiceDescriptor)
           select (ServiceDescriptor)descriptor.GetValue(null)!,
    ];

    public static IReadOnlyList<Rpc> All { get; } =
    [
        Row("ListNetworks", None, OnceListed, $"GET {Networks}") with { Scope = RightScope.AllNetworks },
        Row("CreateNetwork", Admin, OnceListed, $"POST {Networks}") with
        {
            NetworkOf = request => ((CreateNetworkRequest)request).Network?.Name ?? "",
        },
        Row("LoadNetwork", Admin, OnceListed) with
        {
            NetworkOf = request => ((LoadNetworkRequest)request).Network?.Name ?? "",
        },
        Row("UpdateNetwork", Write, ByOwner, $"POST {OneNetwork}/update"),
        Row("UpdateNetworkInParts", Write, ByOwner),
        Row("DeleteNetwork", Admin, ByOwnerIfAny, $"DELETE {Networks}/{{name}}") with
        {
            NetworkOf = request => ((DeleteNetworkRequest)request).Name,
        },

        // Each request finds its own way to the owner, and a node's is held to that node's links later.
        Row("Apply", Write, AtOnce) with { NodeOf = (_, own) => own },
        Row("ApplyOnce", Write, AtOnce, $"POST {OneNetwork}/apply") with { NodeOf = (_, own) => own },
        Row("Preview", Read, OnceCaughtUp, $"POST {OneNetwork}/preview"),

        // Events come unfiltered, so they are never one node's part.
        Row("Watch", Read, OnceCaughtUp, $"GET {OneNetwork}/watch") with
        {
            NodeOf = (request, _) => request is WatchRequest { IncludeEvents: false } watch ? watch.Node : null,
        },
        Row("Optimize", Write, ByOwner, $"POST {OneNetwork}/optimize"),

        Row("ListNodes", Read, OnceCaughtUp, $"GET {OneNetwork}/nodes"),
        Row("ListLinks", Read, OnceCaughtUp, $"GET {OneNetwork}/links"),
        Row("ListTrees", Read, OnceCaughtUp, $"GET {OneNetwork}/trees"),
        Row("ListPlacements", Read, OnceCaughtUp, $"GET {OneNetwork}/placements"),
        Row("WayToRoot", Read, OnceCaughtUp, $"GET {OneNetwork}/way-to-root"),
        Row("ListDown", Read, OnceCaughtUp, $"GET {OneNetwork}/down"),
        Row("ReadLog", Read, OnceCaughtUp, $"GET {OneNetwork}/log"),

        Row("Capacity", Read, OnceCaughtUp, $"POST {OneNetwork}/capacity"),
        Row("Clearance", Read, OnceCaughtUp, $"POST {OneNetwork}/clearance"),
        Row("Replay", Read, OnceCaughtUp, $"POST {OneNetwork}/replay"),
        Row("WeakPoints", Read, OnceCaughtUp, $"GET {OneNetwork}/weak-points"),
        Row("LinkUse", Read, OnceCaughtUp, $"GET {OneNetwork}/link-use"),
        Row("SharedPaths", Read, OnceCaughtUp, $"GET {OneNetwork}/shared-paths"),
        Row("ComputeTree", Read, OnceCaughtUp, $"POST {OneNetwork}/compute-tree"),

        Row("BestPath", Read, OnceCaughtUp, $"POST {OneNetwork}/best-path"),
        Row("ParetoPaths", Read, OnceCaughtUp, $"POST {OneNetwork}/pareto-paths"),
        Row("NonlinearPath", Read, OnceCaughtUp, $"POST {OneNetwork}/nonlinear-path"),
        Row("OrderedRoute", Read, OnceCaughtUp, $"POST {OneNetwork}/ordered-route"),

        // Agents' reports are kept in the owner's memory.
        Row("ListAgents", Read, ByOwnerRepeatably, $"GET {OneNetwork}/agents"),
        Row("Report", Write, ByOwnerRepeatably, $"POST {OneNetwork}/report") with
        {
            NodeOf = (request, _) => (request as ReportRequest)?.Node,
        },
        Row("AwaitInstalled", Read, ByOwnerRepeatably, $"POST {OneNetwork}/await-installed"),
        Row("AwaitTurn", Write, ByOwnerRepeatably, $"POST {OneNetwork}/await-turn") with
        {
            NodeOf = (request, _) => (request as AwaitTurnRequest)?.Node,
        },

        Row("Backup", Admin, OnceListed, $"GET {HttpRule.Prefix}/backup") with { Scope = RightScope.AllNetworks },
        Row("ClusterStatus", Read, AtOnce, $"GET {HttpRule.Prefix}/cluster") with { Scope = RightScope.SomeNetwork },
    ];

    public static IReadOnlyList<HttpRule> HttpRules { get; } = [.. All.Select(rpc => rpc.Http).OfType<HttpRule>()];

    private static FrozenDictionary<string, Rpc> ByPath { get; } = All.ToFrozenDictionary(rpc => rpc.Path);

    /// <summary>Null for what is not NetDaemon's own, such as health and reflection.</summary>
    public static Rpc? Find(string path) => ByPath.GetValueOrDefault(path);

    private static Rpc Row(string name, Right right, Served served, string? route = null)
    {
        var method = Services.SelectMany(service => service.Methods).Single(method => method.Name == name);
        var http = route?.Split(' ') is [var verb, var path] ? new HttpRule(verb, path, method) : null;
        return new Rpc(method, right, served, http);
    }
}
