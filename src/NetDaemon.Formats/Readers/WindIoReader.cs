using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// The turbines and substations of a windIO plant, in versions 1 and 2 and in the IEA Task 37 case studies before them.
/// </summary>
internal sealed class WindIoReader(InputFile file, Layers layers)
{
    private const int MostIncludes = 100;

    private readonly Dictionary<string, string?> _paths = new() { [file.Name] = file.Path };
    private readonly Dictionary<string, int> _counts = [];
    private int _includes;

    public static void Read(InputFile file, Layers layers) => new WindIoReader(file, layers).ReadAll();

    private void ReadAll()
    {
        var root = YamlInput.Read(file);
        var farms = Member(root, "wind_farm") ?? root;
        foreach (var farm in OneOrMany(farms))
        {
            var layout = Member(farm, "layouts") is { } all ? Choose(all)
                : Member(Member(Member(farm, "definitions"), "position"), "items")
                    ?? throw farm.Origin.Bad("the wind farm has no \"layouts\"");
            Add(layout, "turbine", Member(layout, "turbine_identifiers") ?? Member(farm, "tags"));
            foreach (var entry in OneOrMany(Member(farm, "electrical_substations")))
            {
                Add(Member(entry, "electrical_substation") ?? entry, "substation", null);
            }

            if (farm["electrical_collection_array"] is not null)
            {
                layers.Draft.Notes.Add("The cables in \"electrical_collection_array\" are not read.");
            }
        }

        layers.Draft.Notes.Add(_counts.GetValueOrDefault("substation") switch
        {
            0 => "The file has no substation. A table of sites can add one.",
            1 => "The substation is \"S1\".",
            var count => $"The substations are \"S1\" to \"S{count}\".",
        });
    }

    private List<YamlValue> OneOrMany(YamlValue? value) =>
        value is { Members.Count: > 0 } ? [value] : value?.Items.ConvertAll(Followed) ?? [];

    /// <summary>Layouts are alternatives: one alone, a list, or each under its name.</summary>
    private YamlValue Choose(YamlValue layouts)
    {
        List<(string Name, YamlValue Layout)> all = layouts["coordinates"] is not null ? [("1", layouts)]
            : [.. layouts.Members.Select(one => (one.Key, one.Value)),
                .. layouts.Items.Select((item, index) => (Numbers.Show(index + 1), item))];
        var wanted = layers.Draft.Options.Instance;
        return all.FindAll(one => one.Name == (wanted ?? one.Name)) is [var only] ? Followed(only.Layout)
            : throw layouts.Origin.Bad(all.Count == 0
                ? "\"layouts\" is empty"
                : $"the layouts are {all.Select(one => one.Name).Listed()}; choose one with --instance");
    }

    private void Add(YamlValue owner, string role, YamlValue? ids)
    {
        var place = Member(owner, "coordinates") ?? owner;
        var (xs, ys) = place.Items.Count > 0
            ? (place.Items.ConvertAll(pair => Axis(pair, 0)), place.Items.ConvertAll(pair => Axis(pair, 1)))
            : (Values(place, "x", "xc"), Values(place, "y", "yc"));
        if (xs.Count != ys.Count || xs.Count == 0 || (ids is not null && ids.Items.Count != xs.Count))
        {
            throw place.Origin.Bad($"each {role} needs its \"x\" and \"y\", and there are {xs.Count} and {ys.Count}"
                + (ids is null ? "" : $", for {ids.Items.Count.Counted("name")}"));
        }

        var table = new Table(place.Origin.File);
        foreach (var (x, y) in xs.Zip(ys))
        {
            var (row, line) = (table.AddRow(x.Origin.Line), x.Origin.Line);
            var number = _counts[role] = _counts.GetValueOrDefault(role) + 1;
            table[Field.Id].Add(row, line, ids?.Items[row].Text ?? $"{char.ToUpperInvariant(role[0])}{number}");
            table[Field.X].Add(row, line, x.Text);
            table[Field.Y].Add(row, y.Origin.Line, y.Text);
            table["role"].Add(row, line, role);
        }

        var system = place["crs"]?.Text is { } name ? CoordinateSystem.Named(name) : new(null, Coordinates.Unstated);
        layers.Declare(system, place.Origin);
        layers.Sites.Add(table);
    }

    private static YamlValue Axis(YamlValue pair, int axis) =>
        pair.Items.Count > 1
            ? pair.Items[axis]
            : throw pair.Origin.Bad("a position is a pair, as in [500600, 6150000]");

    private List<YamlValue> Values(YamlValue place, string name, string olderName) =>
        (Member(place, name) ?? Member(place, olderName)) is { } values
            ? values.Text is null ? values.Items : [values]
            : [];

    private YamlValue? Member(YamlValue? owner, string name) => owner?[name] is { } value ? Followed(value) : null;

    /// <summary>
    /// Only what is needed is included, and only YAML files, by paths relative to the file that names them.
    /// </summary>
    private YamlValue Followed(YamlValue value)
    {
        while (value is { IsInclude: true, Text: { } name })
        {
            var beside = Path.GetDirectoryName(_paths[value.Origin.File]);
            var path = Path.Combine(beside ?? "", name);
            if (beside is null || Path.IsPathRooted(name) || Path.GetExtension(name) is not (".yaml" or ".yml")
                || !File.Exists(path))
            {
                throw value.Origin.Bad($"the included {name.Quoted()} is not a YAML file at a relative path from this "
                    + "one; put it there, or load the wind farm's own file");
            }

            using var stream = ++_includes <= MostIncludes
                ? File.OpenRead(path)
                : throw value.Origin.Bad($"more than {MostIncludes} files are included; one may include itself");
            value = YamlInput.Read(InputFile.Read(_paths[path] = path, stream, layers.Draft.Options.Encoding));
        }

        return value;
    }
}
