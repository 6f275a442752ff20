using Google.Protobuf;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// Counts an answer's bytes as it grows. A client may accept far more than its default of 4 MB, so the limit is
/// only there to keep a short request from taking all of the daemon's memory.
/// </summary>
internal struct AnswerSize(string field, string advice)
{
    private const int LargestMebibytes = 256;

    private long _bytes;

    public void Add(IMessage part)
    {
        // The part's tag takes one byte.
        _bytes += 1 + CodedOutputStream.ComputeMessageSize(part);
        if (_bytes > LargestMebibytes << 20)
        {
            throw RejectedException.Exhausted(field, null, $"the answer would pass {LargestMebibytes} MiB; {advice}");
        }
    }
}
