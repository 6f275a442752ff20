using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds;

/// <summary>One value of --kind, with the options that it takes and the spec that they give.</summary>
internal sealed record KindOptions(TreeSpec.KindOneofCase Case, Option[] Options, Func<Invocation, TreeSpec> Read)
{
    public string Name => TreeTraits.Find(Case)!.Name;
}
