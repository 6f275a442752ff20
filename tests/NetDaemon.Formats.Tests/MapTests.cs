using System.IO.Compression;
using System.Text.Json;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

public sealed class MapTests
{
    private const string Placemark =
        "<kml><Placemark><name>a</name><Point><coordinates>1,2</coordinates></Point></Placemark></kml>";

    [Theory]
    [InlineData("urn:ogc:def:crs:OGC:1.3:CRS84", "10.5", Geometry.Sphere)]
    [InlineData("http://www.opengis.net/def/crs/EPSG/0/4326", "10", Geometry.Sphere)]
    [InlineData("urn:ogc:def:crs:EPSG::4283", "10", Geometry.Sphere)]
    [InlineData("EPSG:4674", "10", Geometry.Sphere)]
    [InlineData("EPSG:6318", "10.5", Geometry.Sphere)]
    [InlineData("EPSG:4647", "32500000", Geometry.Plane)]
    [InlineData("EPSG:25832", "10.5", Geometry.Plane)]
    public void A_named_system_settles_the_geometry(string system, string x, Geometry geometry) =>
        Assert.Equal(geometry, Read(Layer(system, Point("a", $"{x}, 60"))).Network.Geometry);

    [Fact]
    public void Layers_of_any_format_make_one_network()
    {
        var lines = ("lines", Layer("CRS84", Line("[1, 2], [1, 2.001]"), Line("[1, 2.001], [1, 2.002]")));
        var draft = ReadAll(
            lines, ("kml", Placemark), ("csv", "id,lat,lon\nb,2.001,1"),
            ("points", Layer("CRS84", Point("c", "1, 2.002"))));

        Assert.Equal("a-b b-c", Ends(draft));
        Assert.Contains("save all layers in one system", Assert.Throws<BadFileException>(
            () => ReadAll(lines, ("points", Layer("EPSG:25832", Point("a", "1, 2"))))).Message);
    }

    [Theory]
    [InlineData("1.000005", null, "a-b", 0)]
    [InlineData("1.00005", null, "a-1.00005,1", 1)]
    [InlineData("1.00005", 6.0, "a-b", 0)]
    [InlineData("1.000005", 0.0, "a-1.000005,1", 1)]
    public void An_end_joins_a_point_within_the_tolerance(string x, double? snap, string ends, int warnings)
    {
        var draft = Read(
            Layer("CRS84", Point("a", "0, 0"), Point("b", "1, 1"), Line($"[0, 0], [{x}, 1]")), new() { Snap = snap });

        Assert.Equal((ends, warnings), (Ends(draft), draft.Warnings.Count(warning => warning.Contains("--snap"))));
    }

    [Theory]
    [InlineData("[0, 0], [90, 0]", "[30, 0], [30, 40]", 4, 3)]
    [InlineData("[0, 0], [90, 0]", "[30, -9], [30, 40]", 4, 2)]
    [InlineData("[0, 0], [30, 0], [90, 0]", "[30, -9], [30, 0], [30, 40]", 5, 4)]
    [InlineData("[0, 0], [90, 0]", "[90, 0], [90, 0.001]", 3, 2)]
    public void Lines_join_where_one_ends_on_another_or_they_share_a_vertex(
        string one, string other, int nodes, int links)
    {
        var draft = Read(Layer("EPSG:3857", Line(one), Line(other)));

        Assert.Equal((nodes, links), (draft.Sites.Count, draft.Links.Count));
    }

    [Fact]
    public void A_line_passes_over_a_point_that_other_lines_connect() => Assert.Equal("a-b b-c a-c", Ends(Read(Layer(
        "CRS84", Point("a", "0, 0"), Point("b", "0, 1"), Point("c", "0, 2"),
        Line("[0, 0], [0, 1]"), Line("[0, 1], [0, 2]"), Line("[0, 0], [0, 2]")))));

    /// <summary>Rungs end near two rails, whose pieces must add up to the rails.</summary>
    [Fact]
    public void A_ladder_is_cut_at_every_rung_and_keeps_its_length() => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var random = new Random(seed);
        var rungs = Enumerable.Range(1, 99).Where(_ => random.Next(8) == 0)
            .Select(place => 500_000 + (place * 10)).ToList();
        string[] lines =
        [
            Line("[500000, 0], [500333, 0], [501000, 0]"), Line("[501000, 50], [500000, 50]"),
            .. rungs.Select(x => Line($"[{x}, 0.5], [{x}, 49.5]")),
        ];
        random.Shuffle(lines);

        var draft = Read(Layer("EPSG:25832", lines));

        Assert.Equal((4 + (2 * rungs.Count), 2 + (3 * rungs.Count)), (draft.Sites.Count, draft.Links.Count));
        Assert.Equal(2000 + (49 * rungs.Count), draft.Links.Sum(link => link.Cost!.Value), 1e-6);
    });

    [Fact]
    public void A_repeated_name_is_refused_where_a_link_goes_by_it() => Assert.Contains(
        "several points are called so", Assert.Throws<BadFileException>(() => ReadAll(
            ("points", Layer("CRS84", Point("a", "0, 0"), Point("a", "0, 1"), Point("b", "1, 1"))),
            ("links", "from,to\na,b"))).Message);

    [Theory]
    [InlineData(170, -170, "[[[170,0],[180,5]],[[-180,5],[-170,10]]]")]
    [InlineData(-175, 165, "[[[-175,0],[-180,2.5]],[[180,2.5],[165,10]]]")]
    [InlineData(170, 190, "[[[170,0],[180,5]],[[-180,5],[-170,10]]]")]
    [InlineData(180, -170, "[[-180,0],[-170,10]]")]
    [InlineData(80, -80, "[[80,0],[-80,10]]")]
    public void A_line_over_the_antimeridian_is_cut_and_read_back_whole(double from, double to, string coordinates)
    {
        var draft = ReadAll(("sites", $"id,lon,lat\na,{from},0\nb,{to},10"), ("links", "from,to\na,b"));
        var text = new NetworkView(draft.Network, [.. draft.Events()], []).Export(ExportFormat.GeoJson);

        using var json = JsonDocument.Parse(text);
        var geometry = json.RootElement.GetProperty("features")[2].GetProperty("geometry");
        Assert.Equal(coordinates, geometry.GetProperty("coordinates").GetRawText());
        Assert.Equal("a-b", Ends(Read(text)));
        Assert.Single(Read($$"""{"type": "Feature", "geometry": {{geometry}}}""").Links);
    }

    [Fact]
    public void A_KMZ_is_read_and_one_that_is_damaged_is_refused()
    {
        var packed = Zip(("files/icon.png", "x"), ("__MACOSX/._doc.kml", "x"), ("doc.kml", Placemark));

        Assert.Equal("a mesh on the sphere\na at 1,2", Read(packed).Show());
        Assert.InRange(Mangling.CountRefusals(packed, new(), rounds: 300), 1, 300);
        Assert.Contains("a zipped shapefile", Assert.Throws<BadFileException>(() => Read(Zip(("a.shp", "")))).Message);
    }

    [Theory]
    [InlineData(2_000_000_000, "larger than 1 GB")]
    [InlineData(10, "damaged")]
    public void A_KMZ_is_held_to_the_size_that_it_declares(int declared, string cause)
    {
        var packed = Zip(("doc.kml", Placemark));
        BitConverter.GetBytes(declared).CopyTo(packed, packed.AsSpan().IndexOf("PK\x01\x02"u8) + 24);

        Assert.Contains(cause, Assert.Throws<BadFileException>(() => Read(packed)).Message);
    }

    [Theory]
    [InlineData("layouts: {coordinates: {x: [1], y: [2]}}", "T1 at 1,2")]
    [InlineData("!include farm.yaml", "may include itself")]
    public void A_plant_includes_its_wind_farm(string farm, string outcome)
    {
        using var folder = new Testing.TemporaryFolder();
        folder.Write("farm.yaml", farm);
        var path = folder.Write("plant.yaml", "wind_farm: !include farm.yaml");
        var shown = "";

        var refusal = Record.Exception(
            () => shown =
                NetworkReader.Read([new InputFile(path, File.ReadAllBytes(path)) { Path = path }], new()).Show());

        Assert.Contains(outcome, refusal?.Message ?? shown);
    }

    private static string Ends(NetworkDraft draft) =>
        string.Join(' ', draft.Links.Select(link => $"{link.A}-{link.B}"));

    private static string Layer(string system, params string[] features) =>
        $$$"""{"crs": {"properties": {"name": "{{{system}}}"}}, "features": [{{{string.Join(",\n", features)}}}]}""";

    private static string Point(string name, string at) =>
        $$$"""{"properties": {"name": "{{{name}}}"}, "geometry": {"type": "Point", "coordinates": [{{{at}}}]}}""";

    private static string Line(string course) =>
        $$$"""{"geometry": {"type": "LineString", "coordinates": [{{{course}}}]}}""";

    private static byte[] Zip(params (string Name, string Text)[] entries)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }
}
