using System.Text.Json;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>One direction of a link in FRR's database, as the router at its start advertises it.</summary>
internal sealed class FrrEdge(JsonElement edge, Origin origin)
{
    private const double BytesInMegabit = 125_000;

    // The bits above these flag a delay as anomalous.
    private const uint DelayBits = 0xFF_FFFF;

    private readonly JsonElement _values = edge.Get("edge-attributes");

    public string From { get; } = JsonRows.TextOf(edge.Get("local-vertex-id")) ?? "";

    public string? To { get; } = JsonRows.TextOf(edge.Get("remote-vertex-id"));

    public string? Local => AddressOf("local");

    public string? Remote => AddressOf("remote");

    /// <summary>FRR shows 0 for an edge whose metric it has not learnt.</summary>
    public double? IgpMetric => NumberOf(edge, "metric") is > 0 and var metric ? metric : null;

    public double? Metric => NumberOf(_values, "te-metric") ?? IgpMetric;

    public double? Megabits =>
        new[] { NumberOf(_values, "max-link-bandwidth"), NumberOf(_values, "max-resv-link-bandwidth") }.Min()
        / BytesInMegabit;

    public double? Milliseconds => ((uint?)NumberOf(_values, "delay") & DelayBits) / 1000.0;

    public IEnumerable<string> Tags
    {
        get
        {
            var groups = (uint)(NumberOf(_values, "admin-group") ?? 0);
            var bits = Enumerable.Range(0, 32).Where(bit => ((groups >> bit) & 1) == 1).Select(bit => $"{bit}")
                .Concat(ItemsOf(_values.Get("extAdminGroup").Get("bitPositions")).Select(JsonRows.TextOf));
            var risks = ItemsOf(_values.Get("srlgs")).Select(risk => JsonRows.TextOf(risk.Get("srlg")));
            return bits.Select(bit => $"admin-group-{bit}").Concat(risks.Select(risk => $"srlg-{risk}"));
        }
    }

    /// <summary>Whatever either says of its far end must fit the other.</summary>
    public bool IsOppositeOf(FrrEdge other) => From != other.From && LeadsTo(other) && other.LeadsTo(this);

    private static JsonElement[] ItemsOf(JsonElement list) =>
        list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [];

    private bool LeadsTo(FrrEdge other) =>
        (To ?? Remote) is not null && (To ?? other.From) == other.From && (Remote ?? other.Local) == other.Local;

    private string? AddressOf(string end) => JsonRows.TextOf(_values.Get($"{end}-address"))
        ?? JsonRows.TextOf(_values.Get($"{end}-address-v6"))
        ?? JsonRows.TextOf(_values.Get($"{end}-identifier"));

    private double? NumberOf(JsonElement owner, string name) => owner.Get(name) switch
    {
        { ValueKind: JsonValueKind.Undefined } => null,
        { ValueKind: JsonValueKind.Number } value when value.TryGetDouble(out var number) && number >= 0 => number,
        var other => throw origin.Bad(
            $"{name} = {(JsonRows.TextOf(other) ?? "null").OnOneLine().Quoted()} at {(Local ?? From).Quoted()} is not "
            + (other.ValueKind == JsonValueKind.Number ? "zero or more" : "a number as FRR writes it")),
    };
}
