using NetDaemon.Formats.Detection;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats;

/// <summary>The way in: files of any format become one network, or a <see cref="BadFileException"/>.</summary>
internal static class NetworkReader
{
    public static NetworkDraft Read(IReadOnlyList<InputFile> files, ReadOptions options)
    {
        var formats = files.Select(file => options.Format ?? FormatDetector.Detect(file, options)).ToList();
        RequireFit(files, formats, options);
        var draft = new NetworkDraft(formats[0], options) { Formats = [.. formats.Distinct()] };
        if (draft.Format.ReadWhole is { } read)
        {
            read(files, draft);
        }
        else
        {
            var layers = new Layers(draft);
            foreach (var (file, format) in files.Zip(formats.Cast<LayerFormat>()))
            {
                format.Read(file, layers);
            }

            layers.Join();
        }

        draft.Warnings.InsertRange(0, files.Select(file => file.EncodingWarning).OfType<string>());
        foreach (var (field, name) in options.Columns
            .Where(column => column.Value.Length > 0 && !draft.Mapped.Contains(column.Key)))
        {
            throw files[0].Bad(0, $"no column {name.Quoted()} can give {Columns.FieldNames.Of(field)}");
        }

        if (draft.Sites.Count == 0 && draft.Format != FileFormats.Own)
        {
            throw files[0].Bad(1, "there is no node in the file");
        }

        LinkRules.Apply(draft);
        GeometryChoice.Apply(draft);
        return draft;
    }

    private static void RequireFit(IReadOnlyList<InputFile> files, List<FileFormat> formats, ReadOptions options)
    {
        var first = formats[0];
        if (formats.FindIndex(format => format != first && (format.IsGraphFile || first.IsGraphFile))
            is > 0 and var other)
        {
            throw files[other].Bad(0, $"its format is {formats[other].Title}, and that of {files[0].Name} is "
                + $"{first.Title}; only tables and map layers can be loaded together");
        }

        if (options.Instance is { } instance && !formats.Exists(format => format.HasInstances))
        {
            throw files[0].Bad(0,
                $"--instance {instance.Quoted()} picks a capmst block or a windIO layout, "
                    + $"and the format is {first.Title}");
        }

        if (options.Sheets is [var sheet, ..] && !files.Any(file => file.IsArchive && !Signs.OfKml(file)))
        {
            throw files[0].Bad(0, $"--sheet {sheet.Quoted()} picks a sheet, and this is not a workbook");
        }
    }
}
