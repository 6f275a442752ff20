using NetDaemon.Formats.Detection;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats;

/// <summary>Asks each reader how sure it is of a file, and never chooses between two that are only likely.</summary>
internal static class FormatDetector
{
    public static FileFormat Detect(InputFile file, ReadOptions options)
    {
        ForeignFormats.RefuseBySignature(file);
        if (file.IsArchive)
        {
            return Signs.OfKml(file) ? FileFormats.Kml : FileFormats.Table;
        }

        if (file.Start.Length == 0)
        {
            throw file.Bad(1, "the file is empty");
        }

        List<FileFormat> likely = [];
        foreach (var format in FileFormats.All)
        {
            switch (format.Recognise(file, options))
            {
                case Sureness.Certain:
                    return format;
                case Sureness.Likely:
                    likely.Add(format);
                    break;
            }
        }

        ForeignFormats.RefuseBySyntax(file);
        return likely switch
        {
            // A table's reader knows best what a file lacks.
            [] => FileFormats.Table,
            [var only] => only,
            _ => throw file.Bad(1, "this can be read in more than one way; give "
                + string.Join(", or ", likely.Select(one => $"--format {one.Name} for {one.Title.WithArticle()}"))),
        };
    }
}
