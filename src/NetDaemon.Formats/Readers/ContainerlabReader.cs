using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// containerlab: a lab's definition in YAML, or the topology-data.json that it writes for a running one.
/// </summary>
internal static class ContainerlabReader
{
    private static readonly string[] Outside = ["host", "mgmt-net", "macvlan"];

    public static void Read(InputFile file, NetworkDraft draft)
    {
        var (root, graph) = (YamlInput.Read(file), new GraphTables(file));
        var topology = root["topology"] ?? root;
        var nodes = topology["nodes"]?.Members ?? [];
        if (nodes.Count == 0)
        {
            throw topology.Origin.Bad("the lab has no \"nodes\", each under its name");
        }

        foreach (var (name, node) in nodes)
        {
            var row = graph.Nodes.AddRow(node.Origin.Line);
            graph.Ids.Add(row, node.Origin.Line, name);
            AddValues(graph.Nodes, row, node, own => own is "kind" or "type" or "image" or "group");
        }

        List<Origin> skipped = [];
        foreach (var link in topology["links"]?.Items ?? [])
        {
            if (EndsOf(link).FindAll(end => nodes.ContainsKey(end) || !Outside.Contains(end)) is not [var a, var b])
            {
                skipped.Add(link.Origin);
                continue;
            }

            var row = graph.Links.AddRow(link.Origin.Line);
            graph.Sources.Add(row, link.Origin.Line, a);
            graph.Targets.Add(row, link.Origin.Line, b);
            AddValues(graph.Links, row, link, own => own == "mtu");
        }

        if (skipped.Count > 0)
        {
            draft.Warn(skipped[0], $"skipped {skipped.Count.Counted("link")} without a node of the lab at each end");
        }

        graph.ReadInto(draft);
        draft.Mesh = false;
    }

    /// <summary>An end is "node:interface", or a mapping with "node". The export names the two "a" and "z".</summary>
    private static List<string> EndsOf(YamlValue link)
    {
        var ends = link["endpoints"] ?? link;
        return [.. ends.Items.Concat([ends["a"], ends["z"]]).OfType<YamlValue>().Select(end =>
            end["node"]?.Text ?? end.Text?.Split(':')[0]
                ?? throw end.Origin.Bad("this end of a link names no \"node\""))];
    }

    /// <summary>The tool's own labels hold paths and addresses of one run, and say nothing of the network.</summary>
    private static void AddValues(Table table, int row, YamlValue owner, Func<string, bool> isKept)
    {
        var labels = new[] { owner["labels"], owner["vars"] }.SelectMany(values => values?.Texts ?? [])
            .Where(label => !label.Name.StartsWith("clab-", StringComparison.Ordinal) && label.Name != "containerlab");
        foreach (var (name, text) in owner.Texts.Where(own => isKept(own.Name)).Concat(labels))
        {
            table[name switch { "graph-geoCoordinateLat" => "lat", "graph-geoCoordinateLng" => "lon", _ => name }]
                .AddOnce(row, owner.Origin.Line, text);
        }
    }
}
