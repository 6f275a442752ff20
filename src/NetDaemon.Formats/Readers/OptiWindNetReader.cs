using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// OptiWindNet's locations: YAML whose substations and turbines are lines of a label and two coordinates.
/// </summary>
internal static class OptiWindNetReader
{
    public static void Read(InputFile file, Layers layers)
    {
        var (root, table) = (YamlInput.Read(file), new Table(file.Name));
        Column[] axes =
            root["COORDINATE_FORMAT"]?.Text == "planar" ? [table["x"], table["y"]] : [table["lat"], table["lon"]];
        foreach (var (section, role) in new[] { ("SUBSTATIONS", "substation"), ("TURBINES", "turbine") })
        {
            foreach (var (index, (line, words)) in EntriesOf(root[section]).Index())
            {
                string[] cells = words.Length == 2 ? [$"{section[0]}{index + 1}", .. words] : words;
                table["role"].Add(table.AddRow(new(line, cells), [table[Field.Id], .. axes]), line, role);
            }
        }

        layers.Declare(new(null, Coordinates.Plane), file.At(0));
        layers.Sites.Add(table);
        layers.Draft.Notes.Add("The border and the obstacles are not read.");
    }

    /// <summary>A block of text, which starts on the line after its name, or a list of lists.</summary>
    private static IEnumerable<(int Line, string[] Words)> EntriesOf(YamlValue? section) =>
        (section?.Text?.Split('\n') ?? [])
            .Select((text, index) => (Line: section!.Origin.Line + 1 + index,
                Words: text.Split([' ', '\t', ',', ';', '[', ']'], StringSplitOptions.RemoveEmptyEntries)))
            .Concat((section?.Items ?? []).Select(item =>
                (item.Origin.Line, Words: item.Items.Select(value => value.Text ?? "").ToArray())))
            .Where(entry => entry.Words is not ([] or [['#', ..], ..]));
}
