using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>SteinLib's STP, and PACE's form of it, which lacks the first line. Nodes count from 1.</summary>
internal sealed class SteinLibReader(InputFile file, NetworkDraft draft)
{
    private readonly List<(string Name, int Count, Origin Origin)> _announced = [];
    private readonly Dictionary<string, int> _found = [];
    private readonly SortedSet<string> _unread = new(StringComparer.Ordinal);

    public static void Read(InputFile file, NetworkDraft draft) => new SteinLibReader(file, draft).ReadAll();

    private void ReadAll()
    {
        (string Name, Origin Origin)? section = null;
        foreach (var line in file.Lines().Where(line => !line.Text.StartsWith('#')))
        {
            var (at, words) = (file.At(line.Number), line.Text.Split('#')[0].ToUpperInvariant().Words());
            switch (section?.Name, words)
            {
                case (null, ["SECTION", _, ..]):
                    section = (string.Join(' ', words[1..]), at);
                    break;
                case (null, ["33D32945", ..] or ["EOF"]):
                    break;
                case (null, _):
                    throw at.Bad($"{line.Text.Quoted()} stands where \"SECTION\" and a name belong");
                case (_, ["END"]):
                    section = null;
                    break;
                case ("GRAPH" or "TERMINALS" or "COORDINATES", _):
                    ReadEntry(words, line);
                    break;
                case (not ("COMMENT" or "COMMENTS"), _):
                    _unread.Add(section.Value.Name);
                    break;
            }
        }

        if (section is var (name, origin))
        {
            throw origin.Bad($"the section {name.Quoted()} has no \"END\"; the file may be cut short");
        }

        Finish();
    }

    private void ReadEntry(string[] words, Line line)
    {
        var at = file.At(line.Number);
        switch (words)
        {
            case ["NODES", var count] when draft.Sites.Count == 0:
                draft.AddNumberedNodes(file.CountOfNodes(at, "Nodes", count), at);
                break;
            case ["EDGES" or "ARCS" or "TERMINALS", var count]:
                _announced.Add((words[0].ToLowerInvariant(), at.Count(words[0], count), at));
                break;
            case ["E" or "A", var a, var b, .. { Length: <= 1 } cost]:
                AddLink(a, b, cost.FirstOrDefault(), directed: words[0] == "A", at);
                Tally("links");
                break;
            case ["AA" or "A" or "E", var a, var b, var forth, var back]:
                AddLink(a, b, forth, directed: true, at);
                AddLink(b, a, back, directed: true, at);
                Tally("links");
                break;
            case ["T", var id]:
                NodeOf(id, at).Labels.TryAdd("role", "terminal");
                draft.Terminals.Add(NodeOf(id, at).Id);
                Tally("terminals");
                break;
            case ["TP", var id, var prize]:
                NodeOf(id, at).Labels["prize"] = Numbers.Show(at.Number("the prize", prize));
                Tally("terminals");
                break;
            case ["ROOT" or "ROOTP", var id]:
                NodeOf(id, at).Labels["role"] = "root";
                draft.Root = NodeOf(id, at).Id;
                break;
            case ["DD", var id, var x, var y]:
                NodeOf(id, at).Position = at.Place(x, y);
                break;
            case [var key, ..] when key is "OBSTACLES" or "HOPLIMIT" || key.All(letter => letter == 'D'):
                _unread.Add(key);
                break;
            default:
                throw at.Bad($"{line.Text.Quoted()} is not an entry such as \"E 1 2 5\", \"A 1 2 5\" or \"T 1\"");
        }
    }

    private void AddLink(string a, string b, string? cost, bool directed, Origin at) => draft.Links.Add(new(at)
    {
        A = NodeOf(a, at).Id,
        B = NodeOf(b, at).Id,
        Cost = cost is null ? null : at.NumberOrMissing("the cost", cost),
        Directed = directed,
    });

    private void Tally(string what) => _found[what] = _found.GetValueOrDefault(what) + 1;

    private Node NodeOf(string number, Origin at) => draft.NumberedNode(at.Count("a node", number), at);

    private void Finish()
    {
        // A file may announce its edges and its arcs apart, and some count a root among the terminals.
        foreach (var group in _announced.GroupBy(one => one.Name == "terminals" ? one.Name : "links"))
        {
            var (announced, found) = (group.Sum(one => (long)one.Count), _found.GetValueOrDefault(group.Key));
            var spare = group.Key == "terminals" && draft.Root is not null ? 1 : 0;
            if (announced < found || announced > found + spare)
            {
                throw group.First().Origin.Bad($"{announced} {group.Key} are announced, and the file has {found}");
            }
        }

        if (draft.Links.Count > 0 && draft.Links.TrueForAll(link => link.Directed == true))
        {
            LinkRules.JoinOpposites(draft);
        }

        var distinct = draft.Terminals.Distinct().ToList();
        draft.Terminals.Clear();
        draft.Terminals.AddRange(distinct);
        draft.Coordinates = Coordinates.Plane;
        draft.Mesh = draft.Links.Count > 0 ? false : null;
        draft.Notes.AddRange(distinct.Count > 0 ? [$"The label role marks {distinct.Count.Counted("terminal")}."] : []);
        draft.Notes.AddRange(_unread.Count > 0 ? [$"Not read: {_unread.Listed()}."] : []);
    }
}
