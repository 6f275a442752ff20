using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests.Constrained;

/// <summary>Release 0.2.0 stored the constraints of a spec, and built its tree without them.</summary>
public sealed class StoredConstraintTests
{
    [Theory]
    [InlineData("""{"maxChildren": 0}""", "over max_children")]
    [InlineData("""{"maxHops": 1}""", "over max_hops")]
    [InlineData("""{"maxLinkCost": 2}""", "over max_link_cost")]
    [InlineData("""{"eachRoot": {"maxGates": 1}}""", "over max_gates")]
    [InlineData("""{"byRoot": {"r": {"maxLoad": 2}}}""", "over max_load")]
    [InlineData("""{"noCrossings": true}""", "against no_crossings")]
    [InlineData("""{"pinned": [{"a": "a", "b": "b"}, {"a": "b", "b": "a"}, {"a": "a", "b": "x"}]}""", "tree lacks")]
    public void The_audit_names_the_rule_that_a_tree_breaks_and_the_next_request_repairs_it(string json, string fault)
    {
        var (network, create) = (CheckedNetwork.Mesh(), Capacitated("t", 9, "r"));
        create.CreateTree.Capacitated.Initial.Add([Under("a", "r"), Under("b", "r"), Under("c", "b")]);
        var commit = network.Apply(Join("r", 0, 0), Join("a", 2, 2), Join("b", 2, 0), Join("c", 0, 2), create);
        commit.Events[^1].CreateTree.Capacitated.Constraints = Constraints.Parser.ParseJson(json);
        var engine = new NetworkEngine(network.Model.Network, new Limits());
        engine.Install(commit);

        Assert.EndsWith(fault, engine.State.FirstFault());
        Assert.Null(engine.State.FirstFault(judgesConstraints: false));

        Assert.Null(engine.Apply(Request("n", Join("d", 9, 9))).Response.Rejection);
        Assert.Null(engine.State.FirstFault());

        static Placement Under(string node, string parent) => new() { Node = node, Parent = parent };
    }
}
