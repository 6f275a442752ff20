using System.Runtime.CompilerServices;

namespace NetDaemon.Testing.Promises;

internal sealed class BrokenPromiseException(string promise, string how) : Exception($"{promise}: {how}");

internal static class Promise
{
    public static void Holds(bool holds, string promise, string otherwise)
    {
        if (!holds)
        {
            throw new BrokenPromiseException(promise, otherwise);
        }
    }

    /// <summary>
    /// Formats the complaint only where there is one, since most of a check's time would go into that.
    /// </summary>
    public static void Holds(
        bool holds, string promise, [InterpolatedStringHandlerArgument(nameof(holds))] Complaint otherwise) =>
        Holds(holds, promise, otherwise.Text);

    public static bool IsClose(double one, double other) =>
        one == other || Math.Abs(one - other) <= 1e-7 * Math.Max(1, Math.Abs(one));
}

[InterpolatedStringHandler]
internal ref struct Complaint
{
    public Complaint(int literalLength, int formattedCount, bool holds, out bool isNeeded) => isNeeded = !holds;

    public string Text { get; private set; } = "";

    public void AppendLiteral(string text) => Text += text;

    public void AppendFormatted<T>(T value) => Text += value;
}
