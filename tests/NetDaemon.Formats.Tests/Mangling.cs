using System.Text;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tests;

/// <summary>Damages a file in seeded ways. Anything but a network or a clear refusal fails the test.</summary>
internal static class Mangling
{
    private static readonly string[] Insertions =
    [
        "[", "]", "(", ")", "{", "}", "<", ">", "\"", "'", ",", ";", ":", "\t", "\n", " ", "#", "&", "\\", "-", "\0",
        "é", "\x1b",
        "0", "-1", "1e999", "NaN", "99999999999", "2147483647", "null", "[]", "{}", "\\ud800", "&#0;", "node", "edge",
        "\u2003",
    ];

    public static int CountRefusals(byte[] original, ReadOptions options, int rounds) =>
        Enumerable.Range(0, rounds).Count(seed =>
    {
        var random = new Random(seed);
        var bytes = Enumerable.Range(0, random.Next(1, 4)).Aggregate(original, (damaged, _) => Damage(damaged, random));
        try
        {
            var draft = Reading.Read(bytes, options);
            Assert.Equal(draft.EventCount, draft.Events().Count());
            Assert.NotEmpty(DraftSummary.Details(draft).ToList());
            return false;
        }
        catch (BadFileException refusal)
        {
            Assert.StartsWith("file", refusal.Message);
            Assert.DoesNotContain(refusal.Message, char.IsControl);
            return true;
        }
        catch (Exception crash)
        {
            throw new InvalidOperationException($"Seed {seed} gave:\n{Encoding.UTF8.GetString(bytes)}", crash);
        }
    });

    private static byte[] Damage(byte[] bytes, Random random)
    {
        var start = random.Next(bytes.Length + 1);
        var end = Math.Min(start + random.Next(1, random.Next(2) == 0 ? 4 : 60), bytes.Length);
        var wordEnd = Array.FindIndex(
            bytes, start, letter => !char.IsAsciiLetterOrDigit((char)letter)) is >= 0 and var found ? found : end;
        var insertion = Encoding.UTF8.GetBytes(Insertions[random.Next(Insertions.Length)]);
        return random.Next(7) switch
        {
            0 => bytes[..start],
            1 => [.. bytes[..start], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[start..]],
            3 => [.. bytes[..start], (byte)random.Next(256), .. bytes[Math.Min(start + 1, end)..]],
            4 => [.. bytes[..start], .. insertion, .. bytes[start..]],
            _ => [.. bytes[..start], .. insertion, .. bytes[wordEnd..]],
        };
    }
}
