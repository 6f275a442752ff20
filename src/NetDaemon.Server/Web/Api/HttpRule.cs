using Google.Protobuf.Reflection;
using NetDaemon.V1;

namespace NetDaemon.Server.Web.Api;

/// <summary>
/// Binds a route to an RPC. The rules stand here, and not as annotations in the protos, so that those import nothing
/// from Google's APIs. A path holds only a network's name: ids may hold any character, so they go in a query or a body.
/// </summary>
internal sealed record HttpRule(string Verb, string Path, MethodDescriptor Method)
{
    public const string Prefix = "/v1";

    private const string Network = $"{Prefix}/networks/{{network}}";

    private readonly string[] _segments = Path.Split('/');

    public static IReadOnlyList<HttpRule> All { get; } =
    [
        .. Of(
            NetworkService.Descriptor,
            ("GET", $"{Prefix}/networks", "ListNetworks"),
            ("POST", $"{Prefix}/networks", "CreateNetwork"),
            ("DELETE", $"{Prefix}/networks/{{name}}", "DeleteNetwork"),
            ("POST", $"{Network}/apply", "ApplyOnce"),
            ("POST", $"{Network}/preview", "Preview"),
            ("GET", $"{Network}/watch", "Watch"),
            ("POST", $"{Network}/optimize", "Optimize")),
        .. Of(
            QueryService.Descriptor,
            ("POST", $"{Network}/capacity", "Capacity"),
            ("POST", $"{Network}/clearance", "Clearance"),
            ("POST", $"{Network}/replay", "Replay"),
            ("GET", $"{Network}/weak-points", "WeakPoints"),
            ("POST", $"{Network}/compute-tree", "ComputeTree")),
        .. Of(
            RouteService.Descriptor,
            ("POST", $"{Network}/best-path", "BestPath"),
            ("POST", $"{Network}/pareto-paths", "ParetoPaths"),
            ("POST", $"{Network}/nonlinear-path", "NonlinearPath"),
            ("POST", $"{Network}/ordered-route", "OrderedRoute")),
        .. Of(
            AgentService.Descriptor,
            ("GET", $"{Network}/agents", "ListAgents"),
            ("POST", $"{Network}/report", "Report"),
            ("POST", $"{Network}/await-installed", "AwaitInstalled")),
        .. Of(AdminService.Descriptor, ("GET", $"{Prefix}/backup", "Backup")),
        .. Of(ClusterService.Descriptor, ("GET", $"{Prefix}/cluster", "ClusterStatus")),
    ];

    /// <summary>Whether the request comes as a JSON body, rather than in the query.</summary>
    public bool HasBody => Verb == "POST";

    /// <summary>The field that the path gives, if any.</summary>
    public FieldDescriptor? PathField =>
        _segments.FirstOrDefault(IsVariable) is { } variable ? Method.InputType.FindFieldByName(variable[1..^1]) : null;

    public bool Matches(string[] segments) => segments.Length == _segments.Length
        && _segments.Zip(segments).All(pair => IsVariable(pair.First) ? pair.Second != "" : pair.First == pair.Second);

    public string PathValue(string[] segments) => segments[Array.FindIndex(_segments, IsVariable)];

    private static bool IsVariable(string segment) => segment.StartsWith('{');

    private static IEnumerable<HttpRule> Of(
        ServiceDescriptor service, params (string Verb, string Path, string Method)[] routes) =>
        routes.Select(route => new HttpRule(route.Verb, route.Path, service.FindMethodByName(route.Method)));
}
