using System.Text.Json;
using System.Text.Json.Serialization;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Installing;

/// <summary>Prints one line for each revision, for a program that drives some other device.</summary>
internal sealed class JsonLinesForwarder(Stream output) : IForwarder
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private List<Branch>? _printed;

    public bool MovesInSteps => false;

    public Outcome Install(Plan plan, bool mend)
    {
        if (!mend)
        {
            List<TreePlan> trees = [.. plan.Trees.OrderBy(tree => tree.Tree, StringComparer.Ordinal)];
            var (before, after) = (_printed ?? [], BranchesOf(trees));
            var line = new Line(plan.Revision, _printed is null, after.Except(before), before.Except(after), trees);
            output.Write([.. JsonSerializer.SerializeToUtf8Bytes(line, Json), (byte)'\n']);
            output.Flush();
            _printed = after;
        }

        return new Outcome();
    }

    public void Dispose() => output.Dispose();

    private static List<Branch> BranchesOf(List<TreePlan> trees) =>
    [
        .. from tree in trees
           from hop in tree.Children.Prepend(tree.Parent).OfType<Hop>()
           select new Branch(tree.Tree, hop == tree.Parent ? "parent" : "child", hop.Node, hop.Link),
    ];

    private sealed record Branch(string Tree, string To, string Node, string Link);

    private sealed record Line(
        ulong Revision, bool Reset, IEnumerable<Branch> Add, IEnumerable<Branch> Remove, IReadOnlyList<TreePlan> Trees);
}
