using System.CommandLine;
using Google.Protobuf.Reflection;
using NetDaemon.Cli;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

/// <summary>The parts of the released surface that neither buf nor the API analyzer sees.</summary>
public sealed class SurfaceTests
{
    [Fact]
    public void No_released_command_or_flag_has_gone_and_each_new_one_is_listed()
    {
        var present = LinesOf(CommandTree.Create(), "netd").Order(StringComparer.Ordinal).ToList();
        var (shipped, unshipped) = (File.ReadAllLines(Listing("shipped")), Listing("unshipped"));
        if (Environment.GetEnvironmentVariable("NETD_REWRITE") == "1")
        {
            File.WriteAllLines(unshipped, present.Except(shipped));
        }

        var changed = present.Except(shipped).ToHashSet();
        changed.SymmetricExceptWith(File.ReadAllLines(unshipped));

        Assert.Empty(shipped.Except(present));
        Assert.True(changed.Count == 0, $"`scripts/surface update` lists what changed: {string.Join(", ", changed)}");
    }

    [Fact]
    public void All_that_is_public_in_Contracts_comes_from_the_protos()
    {
        var types = typeof(Event).Assembly.GetExportedTypes().Where(type => !type.IsNested).ToList();
        var files = types.Select(type => (Type: type, File: type.GetProperty("Descriptor")?.GetValue(null)))
            .Where(holder => holder.File is FileDescriptor)
            .ToDictionary(holder => holder.Type.Name, holder => (FileDescriptor)holder.File!);
        var declared = files.Values.SelectMany(file =>
            file.MessageTypes.Concat<IDescriptor>(file.EnumTypes).Concat(file.Services));

        Assert.Empty(types.Select(type => type.Name).Except(files.Keys).Except(declared.Select(item => item.Name)));
    }

    private static string Listing(string part) =>
        Path.Combine(Checkout.Root, "packaging", "surface", $"commands.{part}.txt");

    private static IEnumerable<string> LinesOf(Command parent, string path) => parent.Subcommands.SelectMany(command =>
        command.Aliases.Append(command.Name).Select(name => $"{path} {name}").SelectMany(named => command.Options
            .SelectMany(option => option.Aliases.Append(option.Name))
            .Select(flag => $"{named} {flag}")
            .Append(named)
            .Concat(LinesOf(command, named))));
}
