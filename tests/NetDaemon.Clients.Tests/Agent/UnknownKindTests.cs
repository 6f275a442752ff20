using System.Text;
using Google.Protobuf;
using NetDaemon.Agent.Installing;
using NetDaemon.Agent.Model;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

public sealed class UnknownKindTests
{
    private static readonly string[] Kinds =
        ["capacitated", "bottleneck", "eccentricity", "farthest", "shortest_path", "least_cost", "twin"];

    [Fact]
    public void A_tree_of_an_unknown_kind_is_reported_as_failed_and_the_others_are_installed()
    {
        // Field 99 holds an empty message, as a kind from a later release would.
        var unknown = Attached(TreeSpec.Parser.ParseFrom([.. new TreeSpec { Name = "new" }.ToByteArray(), 0x9a, 6, 0]));
        var known = Attached(new TreeSpec { Name = "old", Bottleneck = new() { Source = "r", Receivers = { "a" } } });
        using var output = new MemoryStream();
        using var forwarder = new JsonLinesForwarder(output);
        var installer = new Installer(forwarder, "a", new RouterConfig(), _ => { });

        Advance(7, unknown, known);

        var failure = new InstallFailure
        {
            Revision = 7,
            Message = "tree new is of a kind that this agent does not know; upgrade the agent",
        };
        Assert.Equal(new ReportRequest { Failure = failure, Kinds = { Kinds } }, installer.Report());
        Assert.False(installer.Mend());
        Assert.EndsWith(
            """
            "trees":[{"tree":"old","traffic":"down","parent":{"node":"r","link":"r~a"},"children":[],"source":false,
            "receiver":true}]}
            """.ReplaceLineEndings(""),
            Encoding.UTF8.GetString(output.ToArray()).TrimEnd());

        Advance(8, known);

        Assert.Equal(new ReportRequest { Installed = new() { Revision = 8 }, Kinds = { Kinds } }, installer.Report());

        void Advance(ulong revision, params MirroredTree[] trees) => installer.Advance(
            new Update { Reset = true, Trees = { trees.Select(tree => new TreeDelta { Tree = tree.Spec.Name }) } },
            new Cursor { Revision = revision },
            trees.ToDictionary(tree => tree.Spec.Name),
            followed: []);
    }

    private static MirroredTree Attached(TreeSpec spec)
    {
        var tree = new MirroredTree(spec);
        var placement = new Placement { Node = "a", Parent = "r", Link = "r~a", State = PlacementState.Attached };
        tree.Install(new TreeDelta { Changes = { placement } }, "a");
        return tree;
    }
}
