using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>KML, and every KML file in a KMZ. A placemark's name, folder and data are its properties.</summary>
internal sealed partial class KmlReader(InputFile file, XmlInput xml, NetworkDraft draft)
{
    private readonly Features _features = new(file.Name);
    private readonly List<string?> _folders = [];
    private Placemark? _placemark;
    private string _dataName = "";

    public static void Read(InputFile file, Layers layers)
    {
        layers.Declare(CoordinateSystem.Degrees, file.At(0));
        foreach (var document in file.IsArchive ? Archive.Unpack(file, Archive.IsKml) : [file])
        {
            using var xml = new XmlInput(document);
            var reader = new KmlReader(document, xml, layers.Draft);
            while (xml.Next())
            {
                reader.Visit();
            }

            reader._features.AddTo(layers);
        }
    }

    private void Visit()
    {
        switch (xml.Name, xml.IsStart)
        {
            case ("Folder", true):
                _folders.Add(null);
                break;
            case ("Folder", false):
                _folders.RemoveAt(_folders.Count - 1);
                break;
            case ("name", false) when xml.Parent == "Folder":
                _folders[^1] = xml.Text.Trim() is KmlWriter.Folders.Nodes or KmlWriter.Folders.Links
                    ? null
                    : xml.Text.Trim();
                break;
            case ("href", false) when xml.Parent is "Link" or "Url" && xml.Text.Contains("://"):
                draft.Warn(file.At(xml.Line),
                    $"{xml.Text.Trim().Quoted()} is not fetched; download it, and load it too");
                break;
            case ("Placemark", true):
                _placemark =
                    _placemark is null ? new Placemark(xml.Line) : throw xml.Bad("a placemark is within another");
                break;
            case ("Placemark", false):
                Add(_placemark!);
                _placemark = null;
                break;
            case (_, _) when _placemark is not null:
                ReadPart(_placemark);
                break;
        }
    }

    private void ReadPart(Placemark placemark)
    {
        switch (xml.Parent, xml.Name, xml.IsStart)
        {
            case ("Placemark", "name" or "description", false):
                placemark.Own[xml.Name] = xml.Text.Trim();
                break;
            case (_, "Data" or "SimpleData", true):
                _dataName = xml.Attribute("name") ?? "";
                break;
            case ("Data", "value", false) or (_, "SimpleData", false):
                placemark.Data[_dataName] = xml.Text.Trim();
                break;
            case ("Point", "coordinates", false):
                placemark.Points.Add(Positions().FirstOrDefault());
                break;
            case ("LineString", "coordinates", false):
                var line = Positions().OfType<Position>().ToArray();
                placemark.Lines.AddRange(line.Length > 1 ? [line] : []);
                placemark.HasOtherShape |= line.Length <= 1;
                break;
            case (_, "Polygon" or "LinearRing" or "Model" or "Track", true):
                placemark.HasOtherShape = true;
                break;
        }
    }

    private void Add(Placemark placemark)
    {
        // What our own export puts in the name, it has in the data too.
        var values = placemark.Data;
        foreach (var (name, text) in placemark.Own.Where(own => own.Value != values.GetValueOrDefault("id")))
        {
            _ = values.Keys.Contains(name, StringComparer.OrdinalIgnoreCase) || values.TryAdd(name, text);
        }

        values.TryAdd("folder", _folders.LastOrDefault() ?? "");
        var feature = new Feature(placemark.Line, (table, row) =>
            values.ToList().ForEach(value => table[value.Key].Add(row, placemark.Line, value.Value)))
        {
            HasEnds = values.Keys.Any(Feature.NamesAnEnd),
        };
        feature.HasOtherShape = placemark.HasOtherShape || !(feature.HasEnds || values.ContainsKey("id"));
        feature.Lines.AddRange(placemark.Lines);

        // A point beside a line only carries its label.
        feature.Points.AddRange(placemark.Lines.Count == 0 ? placemark.Points : []);
        _features.Add(feature);
    }

    private IEnumerable<Position?> Positions() => SpacedComma().Replace(xml.Text, ",").Words().Select(tuple =>
        tuple.Split(',') is [var x, var y, .. { Length: <= 1 }]
            ? file.At(xml.Line).Place(x, y)
            : throw xml.Bad($"{tuple.Quoted()} is not a longitude and a latitude, as in 7.85,55.5"));

    [GeneratedRegex(@"\s*,\s*", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedComma();

    private sealed record Placemark(int Line)
    {
        public OrderedDictionary<string, string> Own { get; } = [];

        public OrderedDictionary<string, string> Data { get; } = [];

        public List<Position?> Points { get; } = [];

        public List<Position[]> Lines { get; } = [];

        public bool HasOtherShape { get; set; }
    }
}
