using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds;

/// <summary>One value of --kind, with the options that it takes and the spec that they give.</summary>
/// <param name="Fixed">The options that only a new tree takes.</param>
/// <param name="Fields">What `tree update` can change too.</param>
/// <param name="Read">Gives a new tree's spec, to which the fields are then written.</param>
internal sealed record KindOptions(
    TreeSpec.KindOneofCase Case, Option[] Fixed, TreeField[] Fields, Func<Invocation, TreeSpec> Read)
{
    /// <summary>An option that chooses this kind without --kind.</summary>
    public Option? ChosenBy { get; init; }

    public string Name => TreeTraits.Find(Case)!.Name;

    public IEnumerable<Option> Options => Fixed.Concat(Fields.Select(one => one.Option));
}
