using System.Buffers;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// Cuts text into words, brackets and quoted strings, and skips comments from "#" to the end of the line.
/// </summary>
internal sealed class Tokens(InputFile file, char open, char close)
{
    private readonly string _text = file.Text;
    private readonly SearchValues<char> _wordEnds = SearchValues.Create([' ', '\t', '\n', '\u00a0', open, close]);
    private int _position;
    private int _line = 1;

    /// <summary>Where the last token starts.</summary>
    public int Line { get; private set; } = 1;

    /// <summary>Whether the last token was in quotes, and so is no bracket whatever it holds.</summary>
    public bool WasQuoted { get; private set; }

    public Origin Origin => file.At(Line);

    public bool AtEnd => Peek() < 0;

    public bool AtOpen => Peek() == open;

    public bool TakeOpen() => Take(open);

    /// <summary>Takes the closing bracket, if that is next. The file must not end before it.</summary>
    public bool TakeClose(int openedOn) => AtEnd
        ? throw file.Bad(Line, $"the file ends, and the \"{open}\" on line {openedOn} is never closed")
        : Take(close);

    public void Expect(char bracket)
    {
        if (!Take(bracket))
        {
            var found = AtEnd ? "the file ends" : $"{Next().Quoted()} stands";
            throw Origin.Bad($"{found} where \"{bracket}\" belongs");
        }
    }

    /// <summary>The next word or string.</summary>
    public string Word(string what)
    {
        var word = AtEnd ? throw Origin.Bad($"the file ends where {what} belongs") : Next();
        return !WasQuoted && (word[0] == open || word[0] == close)
            ? throw Origin.Bad($"\"{word}\" stands where {what} belongs")
            : word;
    }

    /// <summary>Skips to the end of the list that was just opened.</summary>
    public void SkipList()
    {
        for (var (depth, line) = (1, Line); depth > 0;)
        {
            depth += TakeClose(line) ? -1 : Next() is [var only] && only == open && !WasQuoted ? 1 : 0;
        }
    }

    public string RestOfLine()
    {
        var start = _position;
        _position = _text.IndexOf('\n', start) is >= 0 and var end ? end : _text.Length;
        return _text[start.._position];
    }

    /// <summary>The next token's first character, or -1 at the end.</summary>
    public int Peek()
    {
        while (_position < _text.Length && _text[_position] is var letter
            && (letter == '#' || char.IsWhiteSpace(letter)))
        {
            if (letter == '#')
            {
                RestOfLine();
                continue;
            }

            _line += letter == '\n' ? 1 : 0;
            _position++;
        }

        return _position < _text.Length ? _text[_position] : -1;
    }

    private bool Take(char bracket)
    {
        if (Peek() != bracket)
        {
            return false;
        }

        (Line, _position) = (_line, _position + 1);
        return true;
    }

    private string Next()
    {
        (WasQuoted, Line) = (Peek() == '"', _line);
        var rest = _text.AsSpan(_position);
        if (!WasQuoted)
        {
            var length = rest.IndexOfAny(_wordEnds) is >= 0 and var end ? Math.Max(end, 1) : rest.Length;
            _position += length;
            return rest[..length].ToString();
        }

        var quoted = rest[1..].IndexOf('"') is >= 0 and var closing
            ? rest.Slice(1, closing)
            : throw Origin.Bad($"the quote before {RestOfLine()[1..].Quoted()} is never closed");
        _position += quoted.Length + 2;
        _line += quoted.Count('\n');
        return quoted.ToString();
    }
}
