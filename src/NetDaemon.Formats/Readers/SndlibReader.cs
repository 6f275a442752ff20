using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// SNDlib's networks, native or in XML. Each entry is a link of its own. Demands between pairs are not read.
/// </summary>
internal sealed class SndlibReader(InputFile file, NetworkDraft draft)
{
    private readonly GraphTables _graph = new(file);
    private int _sizedByModule;

    public static void Read(InputFile file, NetworkDraft draft)
    {
        var reader = new SndlibReader(file, draft);
        draft.Coordinates = Coordinates.LikelyDegrees;
        (file.Text.AsSpan().TrimStart() is ['<', ..] ? (Action)reader.ReadXml : reader.ReadNative)();
        reader._graph.ReadInto(draft);
        if (reader._sizedByModule > 0)
        {
            draft.Notes.Add(
                $"No installed capacity for {reader._sizedByModule.Counted("link")}: the largest module stands in.");
        }
    }

    private void ReadNative()
    {
        var tokens = new Tokens(file, '(', ')');
        var hasLinks = false;
        if (tokens.Peek() == '?')
        {
            tokens.RestOfLine();
        }

        while (!tokens.AtEnd)
        {
            var section = tokens.Word("a section's name");
            tokens.Expect('(');
            if (section is not ("NODES" or "LINKS"))
            {
                tokens.SkipList();
                continue;
            }

            hasLinks |= section == "LINKS";
            for (var line = tokens.Line; !tokens.TakeClose(line);)
            {
                (section == "NODES" ? (Action<Tokens>)ReadNode : ReadLink)(tokens);
            }
        }

        if (!hasLinks)
        {
            throw tokens.Origin.Bad("the file ends without a LINKS section");
        }
    }

    private void ReadNode(Tokens tokens)
    {
        var id = tokens.Word("a node's id");
        var row = _graph.Nodes.AddRow(tokens.Line);
        _graph.Ids.Add(row, tokens.Line, id);
        if (tokens.TakeOpen() && !tokens.TakeClose(tokens.Line))
        {
            _graph.Nodes["x"].Add(row, tokens.Line, tokens.Word("a longitude"));
            _graph.Nodes["y"].Add(row, tokens.Line, tokens.Word("a latitude"));
            tokens.Expect(')');
        }
    }

    private void ReadLink(Tokens tokens)
    {
        var link = new Entry(tokens.Word("a link's id"), tokens.Line);
        tokens.Expect('(');
        (link.Source, link.Target) = (tokens.Word("a link's source"), tokens.Word("a link's target"));
        tokens.Expect(')');
        (link.Installed, _) = (Amount("the installed capacity"), Amount("its cost"));
        (link.RoutingCost, link.SetupCost) = (Amount("the routing cost"), Amount("the setup cost"));
        tokens.Expect('(');
        while (!tokens.TakeClose(link.Line))
        {
            link.Modules.Add((Amount("a module's capacity"), Amount("a module's cost")));
        }

        Add(link);

        double Amount(string what) => tokens.Word(what) is var word ? AmountOf(tokens.Origin, what, word) : 0;
    }

    private void ReadXml()
    {
        using var xml = new XmlInput(file);
        var link = new Entry("", 0);
        while (xml.Next())
        {
            switch (xml.Parent, xml.Name, xml.IsStart)
            {
                case (_, "nodes", true) when xml.Attribute("coordinatesType") is { } type:
                    draft.Coordinates = type == "pixel" ? Coordinates.Plane : Coordinates.DegreesIfInRange;
                    break;
                case ("nodes", "node", true):
                    _graph.Ids.Add(_graph.Nodes.AddRow(xml.Line), xml.Line, xml.Required("id"));
                    break;
                case ("coordinates", "x" or "y", false) when _graph.Nodes.RowCount > 0:
                    _graph.Nodes[xml.Name].Add(_graph.Nodes.RowCount - 1, xml.Line, xml.Text);
                    break;
                case ("links", "link", true):
                    link = new Entry(xml.Attribute("id"), xml.Line);
                    break;
                case ("links", "link", false):
                    Add(link);
                    break;
                case (_, _, false):
                    ReadLinkPart(xml, link);
                    break;
            }
        }
    }

    private void ReadLinkPart(XmlInput xml, Entry link)
    {
        double Amount() => AmountOf(file.At(xml.Line), xml.Name, xml.Text);
        switch (xml.Parent, xml.Name)
        {
            case ("link", "source"):
                link.Source = xml.Text.Trim();
                break;
            case ("link", "target"):
                link.Target = xml.Text.Trim();
                break;
            case ("link", "routingCost"):
                link.RoutingCost = Amount();
                break;
            case ("link", "setupCost"):
                link.SetupCost = Amount();
                break;
            case ("preInstalledModule", "capacity"):
                link.Installed = Amount();
                break;
            case ("addModule", "capacity"):
                link.Modules.Add((Amount(), 0));
                break;
            case ("addModule", "cost") when link.Modules.Count > 0:
                link.Modules[^1] = (link.Modules[^1].Capacity, Amount());
                break;
        }
    }

    private static double AmountOf(Origin origin, string what, string text) =>
        (origin.NumberOrMissing(what, text) ?? 0) is >= 0 and var amount
            ? amount
            : throw origin.Bad($"{what} = {text.Quoted()} is negative");

    private void Add(Entry link)
    {
        var row = _graph.Links.AddRow(link.Line);
        var largest = link.Modules.DefaultIfEmpty().Max();
        _graph.Sources.Add(row, link.Line, link.Source);
        _graph.Targets.Add(row, link.Line, link.Target);
        _graph.Links["id"].Add(row, link.Line, link.Id);
        _sizedByModule += link.Installed == 0 && largest.Capacity > 0 ? 1 : 0;
        AddAmount("capacity", link.Installed > 0 ? link.Installed : largest.Capacity);
        AddAmount("routing_cost", link.RoutingCost);
        AddAmount("setup_cost", link.SetupCost);
        AddAmount("module_cost", largest.Cost);

        // The native form writes 0 for what the XML leaves out.
        void AddAmount(string name, double amount) =>
            _graph.Links[name].Add(row, link.Line, amount > 0 ? Numbers.Show(amount) : null);
    }

    private sealed record Entry(string? Id, int Line)
    {
        public string? Source { get; set; }

        public string? Target { get; set; }

        public double Installed { get; set; }

        public double RoutingCost { get; set; }

        public double SetupCost { get; set; }

        public List<(double Capacity, double Cost)> Modules { get; } = [];
    }
}
