using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats;

/// <summary>The way in: files of any format become one network, or a <see cref="BadFileException"/>.</summary>
internal static class NetworkReader
{
    public static NetworkDraft Read(IReadOnlyList<InputFile> files, ReadOptions options)
    {
        var format = options.Format ?? FormatDetector.Detect(files, options);
        if (options.Instance is { } instance && format != FileFormats.Capmst)
        {
            throw files[0].Bad(
                0, $"--instance {instance.Quoted()} picks a capmst block, and the format is {format.Title}");
        }

        if (options.Sheets is [var sheet, ..] && !files.Any(file => file.IsWorkbook))
        {
            throw files[0].Bad(0, $"--sheet {sheet.Quoted()} picks a sheet, and this is not a workbook");
        }

        var draft = new NetworkDraft(format, options);
        format.Read(files, draft);
        draft.Warnings.InsertRange(0, files.Select(file => file.EncodingWarning).OfType<string>());
        foreach (var (field, name) in options.Columns
            .Where(column => column.Value.Length > 0 && !draft.Mapped.Contains(column.Key)))
        {
            throw files[0].Bad(0, $"no column {name.Quoted()} can give {Columns.FieldNames.Of(field)}");
        }

        if (draft.Sites.Count == 0 && format != FileFormats.Own)
        {
            throw files[0].Bad(1, "there is no node in the file");
        }

        LinkRules.Apply(draft);
        GeometryChoice.Apply(draft);
        return draft;
    }
}
