using System.IO.Compression;
using System.IO.Hashing;

namespace NetDaemon.Formats.Input;

/// <summary>Looks into a zip archive. Nothing is written to disk, and no archive within it is opened.</summary>
internal static class Archive
{
    /// <summary>macOS adds a twin of each file, which holds only its attributes.</summary>
    public static bool IsKml(string name) =>
        name.EndsWith(".kml", StringComparison.OrdinalIgnoreCase) && !Path.GetFileName(name).StartsWith('.');

    /// <summary>None for the container of the older xls.</summary>
    public static List<string> NamesIn(InputFile file) =>
        file.Bytes[0] == 'P' ? Open(file, zip => zip.Entries.Select(entry => entry.FullName).ToList()) : [];

    public static List<InputFile> Unpack(InputFile file, Func<string, bool> isWanted) => Open(file, zip =>
    {
        var entries = zip.Entries.Where(entry => isWanted(entry.FullName)).ToList();
        return entries.Sum(entry => (double)entry.Length) <= Gzip.LargestBytes
            ? entries.ConvertAll(entry => Unpack($"{file.Name}, {entry.FullName.Quoted()}", entry))
            : throw Gzip.TooLarge(file.Name);
    });

    private static InputFile Unpack(string name, ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        var bytes = Gzip.ReadAll(name, stream);
        return bytes.Length == entry.Length && Crc32.HashToUInt32(bytes) == entry.Crc32 && !Gzip.IsPacked(bytes)
            ? new InputFile(name, bytes)
            : throw new InvalidDataException();
    }

    private static T Open<T>(InputFile file, Func<ZipArchive, T> read)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(file.Bytes));
            return read(zip);
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw file.Bad(0, "the zip archive is damaged, cut short or locked; save or download it again");
        }
    }
}
