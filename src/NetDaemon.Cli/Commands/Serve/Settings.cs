using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli.Commands.Serve;

/// <summary>
/// A command's options from its flags, else from the environment, else from a file. Each setting becomes a flag and
/// goes through the same parser, so an option needs nothing more to have all three forms.
/// </summary>
internal sealed class Settings
{
    public static readonly Option<string> Config = new("--config")
    {
        Description = "Settings as a JSON object, such as {\"max-nodes\": 5000}. "
            + "Variables such as NETD_MAX_NODES override it, and flags override both",
        HelpName = "FILE",
    };

    private readonly Command _command;
    private readonly Dictionary<Option, (string? Source, string[] Words)> _given = [];

    public Settings(ParseResult flags)
    {
        _command = flags.CommandResult.Command;
        foreach (var flag in flags.CommandResult.Children.OfType<OptionResult>().Where(flag => !flag.Implicit))
        {
            _given[flag.Option] = (null, flag.Tokens.Count == 0
                ? [flag.Option.Name]
                : [.. flag.Tokens.SelectMany(token => WordsOf(flag.Option, token.Value))]);
        }

        foreach (var option in _command.Options)
        {
            if (!_given.ContainsKey(option) && Variables.ValueOf(option) is { } value)
            {
                Add(option, Variables.NameOf(option.Name), [value]);
            }
        }

        if (Parse(Words).GetValue(Config) is { } file)
        {
            AddAllIn(file);
        }

        // A service or an image names its data folder for everyone, and with etcd there is none to name.
        if (_given.Keys.Any(option => option.Name == "--etcd")
            && _given.FirstOrDefault(given => given.Value.Source == Variables.NameOf("--data")).Key is { } data)
        {
            _given.Remove(data);
        }

        Parsed = Parse(Words);
        if (Parsed.Errors is [var error, ..])
        {
            throw Explained(new UsageException(Exit.Describe(error)));
        }
    }

    public ParseResult Parsed { get; }

    private IEnumerable<string> Words => _given.Values.SelectMany(given => given.Words);

    /// <summary>Adds to an error that names a flag where that was set, if not on the command line.</summary>
    public UsageException Explained(UsageException error)
    {
        var words = error.Message.Split([' ', ',', '.', ':', '\'']);
        return new(string.Concat(_given
            .Where(given => given.Value.Source is not null && words.Contains(given.Key.Name))
            .Select(given => $" {given.Key.Name} comes from {given.Value.Source}.")
            .Prepend(error.Message)));
    }

    private static string KeyOf(Option option) => option.Name.TrimStart('-');

    private static string[] WordsOf(Option option, string value) =>
        option.ValueType == typeof(bool) ? [option.Name, value switch { "1" => "true", "0" => "false", _ => value }]
        : value.Length == 0 ? [option.Name, value]
        : [$"{option.Name}={value}"];

    private static JsonElement Read(string file)
    {
        try
        {
            var lenient = new JsonDocumentOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
            };
            var text = File.ReadAllText(Paths.ExistingFile(file));
            return JsonElement.Parse(text, lenient) is { ValueKind: JsonValueKind.Object } all
                ? all
                : throw new UsageException($"{file} must hold one JSON object.");
        }
        catch (JsonException error)
        {
            throw new UsageException($"{file} is not valid JSON, at line {error.LineNumber + 1}.");
        }
    }

    private static string TextOf(JsonElement value, string source) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
        _ => throw new UsageException($"{source} must be text, a number, true or false."),
    };

    private void AddAllIn(string file)
    {
        HashSet<string> keys = [];
        foreach (var setting in Read(file).EnumerateObject())
        {
            var source = $"\"{JsonEncodedText.Encode(setting.Name)}\" in {file}";
            var option = _command.Options.FirstOrDefault(option => option != Config && KeyOf(option) == setting.Name)
                ?? throw new UsageException($"{source} is not a setting; see `netd {_command.Name} --help`.");
            if (!keys.Add(setting.Name))
            {
                throw new UsageException($"{source} is set twice.");
            }

            string[] values = setting.Value.ValueKind == JsonValueKind.Array
                ? [.. setting.Value.EnumerateArray().Select(value => TextOf(value, source))]
                : [TextOf(setting.Value, source)];

            // An option that cannot be repeated takes its list with commas, as --etcd does.
            Add(option, source, option.Arity.MaximumNumberOfValues > 1 ? values : [string.Join(',', values)]);
        }
    }

    /// <summary>Checks a setting, and keeps it unless one that comes first has set the option.</summary>
    private void Add(Option option, string source, string[] values)
    {
        string[] words = [.. values.SelectMany(value => WordsOf(option, value))];
        if (Parse(words).Errors is [var error, ..])
        {
            throw new UsageException(
                $"{source}: {(option.ValueType == typeof(bool) ? "must be true or false." : Exit.Describe(error))}");
        }

        _given.TryAdd(option, (source, words));
    }

    private ParseResult Parse(IEnumerable<string> words) => _command.Parse([.. words], Invocation.Plainly);
}
