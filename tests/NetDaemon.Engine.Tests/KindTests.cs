using System.Text.RegularExpressions;
using NetDaemon.Engine.Kinds;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed partial class KindTests
{
    private static readonly string[] Searched = ["src", "clients/router-agent", "clients/dotnet/Netd.Client"];

    // The algorithms are named after their problems and know no spec. The demo and the benchmark create trees of their
    // own choice, as any user's program does. None of these has to change for a new kind.
    private static readonly string[] Exempt =
        ["src/NetDaemon.Algorithms/", "src/NetDaemon.Cli/Commands/Demo", "src/NetDaemon.Cli/Commands/Bench/"];

    [Fact]
    public void Every_kind_in_the_contract_has_traits_and_code()
    {
        var fields = TreeSpec.Descriptor.Oneofs.Single(oneof => oneof.Name == "kind").Fields;

        Assert.Equal(
            fields.Select(field => (field.FieldNumber, field.Name)),
            TreeTraits.All.Select(traits => ((int)traits.Case, traits.Field)));
        Assert.Equal(
            TreeTraits.All.Select(traits => $"{traits.Case}Kind"),
            TreeTraits.All.Select(traits => TreeKinds.Of(traits).GetType().Name));
    }

    [Fact]
    public void Outside_its_own_folders_a_kind_is_named_only_by_three_lists()
    {
        var files = Searched
            .SelectMany(
                folder => Directory.GetFiles(Path.Combine(Checkout.Root, folder), "*", SearchOption.AllDirectories))
            .Select(file => Path.GetRelativePath(Checkout.Root, file).Replace('\\', '/'))
            .Where(file => SourceFile().IsMatch(file) && !Exempt.Any(file.StartsWith));

        Assert.Equal(
            [
                "src/NetDaemon.Cli/Commands/Trees/TreeKindOptions.cs",
                "src/NetDaemon.Contracts/TreeTraits.cs",
                "src/NetDaemon.Engine/Kinds/TreeKinds.cs",
            ],
            files.Where(NamesAnotherKind).Order(StringComparer.Ordinal));
    }

    /// <summary>In code or in text, as a word or as the start of one of the kind's types.</summary>
    private static bool NamesAnotherKind(string file)
    {
        var code = CommentOrAlgorithms().Replace(File.ReadAllText(Path.Combine(Checkout.Root, file)), "");
        return TreeTraits.All.Where(traits => !file.Contains($"/Kinds/{traits.Case}/")).Any(traits => Regex.IsMatch(
            code, $@"\b({traits.Case}|{traits.Name})(Trees?|Kind|Keeper|Options)?\b", RegexOptions.IgnoreCase));
    }

    [GeneratedRegex(@"^(?!.*/(bin|obj)/).*\.(cs|js|ts|html)$")]
    private static partial Regex SourceFile();

    [GeneratedRegex(@"^\s*(//|/\*|\*|using NetDaemon\.Algorithms\.).*$", RegexOptions.Multiline)]
    private static partial Regex CommentOrAlgorithms();
}
