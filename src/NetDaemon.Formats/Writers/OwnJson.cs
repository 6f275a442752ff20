using Google.Protobuf;

namespace NetDaemon.Formats.Writers;

/// <summary>
/// Our own export: the API's messages in protobuf's JSON, one to a line, so that two exports compare well.
/// </summary>
internal static class OwnJson
{
    public const string VersionMember = "netd";
    public const int Version = 1;

    public static void Write(NetworkView view, TextWriter writer)
    {
        writer.Write($"{{\n  \"{VersionMember}\": {Version},\n  \"network\": {view.Network}");
        WriteList("nodes", view.Nodes);
        WriteList("failedPairs", view.FailedPairs);
        WriteList("links", view.Links);
        WriteList("trees", view.Tree is null ? view.Trees : [view.Tree]);
        writer.Write("\n}\n");

        void WriteList(string name, IEnumerable<IMessage> messages)
        {
            writer.Write($",\n  \"{name}\": [");
            var isEmpty = true;
            foreach (var message in messages)
            {
                writer.Write(isEmpty ? "\n    " : ",\n    ");
                JsonFormatter.Default.Format(message, writer);
                isEmpty = false;
            }

            writer.Write(isEmpty ? "]" : "\n  ]");
        }
    }
}
