using Google.Protobuf.Reflection;

namespace NetDaemon.Server.Rpcs;

/// <summary>
/// An RPC's HTTP route. A path holds only a network's name: ids may hold any character, so they go in a query or body.
/// </summary>
internal sealed record HttpRule(string Verb, string Path, MethodDescriptor Method)
{
    public const string Prefix = "/v1";

    private readonly string[] _segments = Path.Split('/');

    /// <summary>Whether the request comes as a JSON body, rather than in the query.</summary>
    public bool HasBody => Verb == "POST";

    /// <summary>The field that the path gives, if any.</summary>
    public FieldDescriptor? PathField =>
        _segments.FirstOrDefault(IsVariable) is { } variable ? Method.InputType.FindFieldByName(variable[1..^1]) : null;

    public bool Matches(string[] segments) => segments.Length == _segments.Length
        && _segments.Zip(segments).All(pair => IsVariable(pair.First) ? pair.Second != "" : pair.First == pair.Second);

    public string PathValue(string[] segments) => segments[Array.FindIndex(_segments, IsVariable)];

    private static bool IsVariable(string segment) => segment.StartsWith('{');
}
