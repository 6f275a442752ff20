using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace NetDaemon.Server.Web.Api;

/// <summary>The comment above each declaration, from descriptors that the build makes with their source.</summary>
internal sealed class ProtoComments
{
    private readonly Dictionary<string, DescriptorBase> _byName;

    public ProtoComments()
    {
        using var set = typeof(ProtoComments).Assembly.GetManifestResourceStream("descriptors.binpb")!;
        var files = FileDescriptor.BuildFromByteStrings(
            FileDescriptorSet.Parser.ParseFrom(set).File.Select(file => file.ToByteString()));
        _byName = files.SelectMany<FileDescriptor, DescriptorBase>(
                file => [.. file.MessageTypes, .. file.EnumTypes, .. file.Services])
            .SelectMany(WithMembers)
            .ToDictionary(declaration => declaration.FullName);
    }

    public string? this[IDescriptor declaration] =>
        _byName.GetValueOrDefault(declaration.FullName)?.Declaration?.LeadingComments is { Length: > 0 } comment
            ? string.Join(' ', comment.Split('\n', StringSplitOptions.TrimEntries)).TrimEnd()
            : null;

    private static IEnumerable<DescriptorBase> WithMembers(DescriptorBase declaration)
    {
        IEnumerable<DescriptorBase> members = declaration switch
        {
            MessageDescriptor message =>
                [.. message.Fields.InDeclarationOrder(), .. message.NestedTypes, .. message.EnumTypes],
            EnumDescriptor choices => choices.Values,
            ServiceDescriptor service => service.Methods,
            _ => [],
        };
        return members.SelectMany(WithMembers).Prepend(declaration);
    }
}
