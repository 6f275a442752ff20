using System.Text.RegularExpressions;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests;

/// <summary>
/// Within a project, the folders depend on each other one way only. The build refuses a needless `using`, so those
/// show what a folder needs. A project's own folder needs no `using`, so its types are looked for by name.
/// </summary>
public sealed partial class FolderCycleTests
{
    private const string Top = "(top)";

    [Theory]
    [InlineData("src/NetDaemon.Algorithms", "NetDaemon.Algorithms")]
    [InlineData("src/NetDaemon.Cli", "NetDaemon.Cli")]
    [InlineData("src/NetDaemon.Engine", "NetDaemon.Engine")]
    [InlineData("src/NetDaemon.Formats", "NetDaemon.Formats")]
    [InlineData("src/NetDaemon.Server", "NetDaemon.Server")]
    [InlineData("src/NetDaemon.Storage", "NetDaemon.Storage")]
    [InlineData("clients/load-test", "NetDaemon.LoadTest")]
    [InlineData("clients/router-agent", "NetDaemon.Agent")]
    public void No_folder_depends_on_one_that_depends_on_it(string project, string space)
    {
        var uses = UsesIn(Path.Combine(Checkout.Root, project), space).ToList();
        Assert.NotEmpty(uses);

        // What is left once the folders that need nothing, or that nothing needs, have gone lies on a cycle.
        while (uses.RemoveAll(use =>
            !uses.Exists(other => other.From == use.To) || !uses.Exists(other => other.To == use.From)) > 0)
        {
        }

        Assert.True(uses.Count == 0, string.Join('\n', uses));
    }

    [GeneratedRegex(@"^(?:internal|public) (?:\w+ )*?(?:class|record struct|record|struct|interface|enum) (\w+)",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex("""//.*|"(?:[^"\\\n]|\\.)*"|\.\w+""")]
    private static partial Regex CommentTextOrMember();

    private static IEnumerable<(string From, string To, string File)> UsesIn(string project, string space)
    {
        var files = Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
            .Select(path => (Path: path, Steps: Path.GetRelativePath(project, path).Split(Path.DirectorySeparatorChar)))
            .Where(file => file.Steps[0] is not ("bin" or "obj"))
            .Select(file => (
                Folder: file.Steps.Length > 1 ? file.Steps[0] : Top,
                Name: file.Steps[^1],
                Text: File.ReadAllText(file.Path)))
            .ToList();
        var topTypes = files.Where(file => file.Folder == Top)
            .SelectMany(file => Declaration().Matches(file.Text).Select(match => match.Groups[1].Value));
        var topType = new Regex($@"\b(?:{string.Join('|', topTypes.Append("(?!)"))})\b");
        var folders = files.Select(file => file.Folder).ToHashSet();
        return
            from file in files
            let named = Regex.Matches(file.Text, $@"\b{Regex.Escape(space)}\.(\w+)").Select(use => use.Groups[1].Value)
            from used in named.Concat(topType.IsMatch(CommentTextOrMember().Replace(file.Text, "")) ? [Top] : [])
            where used != file.Folder && folders.Contains(used)
            select (file.Folder, used, file.Name);
    }
}
