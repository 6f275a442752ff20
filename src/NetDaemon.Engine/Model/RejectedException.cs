using System.Globalization;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>A request that is refused. Its message names the field, the value and the cause.</summary>
internal sealed class RejectedException(StatusCode code, string message) : Exception(message)
{
    private const int LongestQuote = 300;

    public StatusCode Code { get; } = code;

    public int? EventIndex { get; set; }

    public static RejectedException Invalid(string field, object? value, string cause) =>
        Because(StatusCode.InvalidArgument, field, value, cause);

    public static RejectedException NotFound(string field, object? value, string cause) =>
        Because(StatusCode.NotFound, field, value, cause);

    public static RejectedException Exhausted(string field, object? value, string cause) =>
        Because(StatusCode.ResourceExhausted, field, value, cause);

    public static RejectedException Because(StatusCode code, string field, object? value, string cause) =>
        new(code, value is null ? $"{field}: {cause}" : $"{field} = {Show(value)}: {cause}");

    /// <summary>
    /// A value as it may stand in a message: quoted if it is text, on one line, and of bounded length.
    /// </summary>
    public static string Show(object value)
    {
        if (value is not string text)
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture)!;
        }

        var shown = text.EnumerateRunes().Take(LongestQuote).Select(rune =>
            System.Text.Rune.IsControl(rune) ? $"\\u{rune.Value:x4}" : rune.ToString());
        return $"\"{string.Concat(shown)}{(text.EnumerateRunes().Skip(LongestQuote).Any() ? "…" : "")}\"";
    }

    public Rejection ToRejection()
    {
        var rejection = new Rejection { Code = (int)Code, Message = Message };
        if (EventIndex is { } index)
        {
            rejection.EventIndex = (uint)index;
        }

        return rejection;
    }
}
