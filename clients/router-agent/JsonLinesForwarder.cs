using System.Text.Json;
using System.Text.Json.Serialization;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent;

/// <summary>Prints one line for each revision, for a program that drives some other device.</summary>
internal sealed class JsonLinesForwarder(Stream output) : IForwarder
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private Plan? _printed;

    public void Install(Plan plan)
    {
        if (ReferenceEquals(plan, _printed))
        {
            return;
        }

        var (before, after) = (BranchesOf(_printed), BranchesOf(plan));
        var line = new Line(plan.Revision, _printed is null, after.Except(before), before.Except(after), plan.Trees);
        output.Write([.. JsonSerializer.SerializeToUtf8Bytes(line, Json), (byte)'\n']);
        output.Flush();
        _printed = plan;
    }

    public void Dispose() => output.Dispose();

    private static List<Branch> BranchesOf(Plan? plan) =>
    [
        .. from tree in plan?.Trees ?? []
           from hop in tree.Children.Prepend(tree.Parent).OfType<Hop>()
           select new Branch(tree.Tree, hop == tree.Parent ? "parent" : "child", hop.Node, hop.Link),
    ];

    private sealed record Branch(string Tree, string To, string Node, string Link);

    private sealed record Line(
        ulong Revision, bool Reset, IEnumerable<Branch> Add, IEnumerable<Branch> Remove, IReadOnlyList<TreePlan> Trees);
}
