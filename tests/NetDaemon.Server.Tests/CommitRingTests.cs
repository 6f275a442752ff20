using Google.Protobuf;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Tests;

public sealed class CommitRingTests
{
    [Fact]
    public void It_holds_what_a_plain_queue_does_while_it_grows_and_shrinks()
    {
        var (random, ring, plain) = (new Random(1), new CommitRing(), new Queue<Commit>());
        for (var step = 1; step < 20_000; step++)
        {
            if (plain.Count == 0 || random.Next(10) < (step / 2000 % 2 == 0 ? 8 : 2))
            {
                var producer = new string('p', random.Next(20) == 0 ? random.Next(9000) : random.Next(100));
                var commit = new Commit { Revision = (ulong)step, Producer = producer };
                commit.Trees.Add(Enumerable.Range(0, random.Next(4)).Select(n => new TreeDelta { Tree = $"t{n}" }));
                plain.Enqueue(commit);
                ring.Add(new EncodedCommit(commit.Revision, commit.ToByteArray()));
            }
            else
            {
                var (expected, oldest) = (plain.Dequeue(), ring.RemoveOldest());
                Assert.Equal(expected, oldest.Decode());
                Assert.Equal(expected.Trees, Update.Parser.ParseFrom(oldest.AsUpdate(withEvents: false).Span).Trees);
                Assert.Equal(
                    (expected.Trees.Count, expected.Trees.Count(delta => delta.Tree == "t1")),
                    oldest.CountDeltas(["t1", "t10"]));
            }

            Assert.Equal(plain.Count, ring.Count);
        }
    }
}
