using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class ProducerTests
{
    private NetworkEngine _engine = new(new Network(), new Limits());

    [Fact]
    public void A_sequence_is_new_a_duplicate_skipped_or_forgotten_also_after_a_restart()
    {
        for (var sequence = 2UL; sequence <= 20_000; sequence += 2)
        {
            Assert.Equal(new ApplyResponse { Sequence = sequence, Revision = sequence / 2 }, Send("p", sequence));
        }

        foreach (var engine in new[] { _engine, CheckedNetwork.Restore(_engine) })
        {
            _engine = engine;
            const ulong Oldest = 20_000 - (2 * 4095);
            Assert.Equal(
                new ApplyResponse { Sequence = Oldest, Revision = Oldest / 2, Duplicate = true }, Send("p", Oldest));
            Assert.Equal((int)StatusCode.Aborted, Send("p", Oldest + 1).Rejection.Code);
            Assert.Equal((int)StatusCode.OutOfRange, Send("p", Oldest - 2).Rejection.Code);
            Assert.Equal(10_000UL, _engine.State.Revision);
        }
    }

    [Fact]
    public void A_rejected_request_does_not_use_up_its_sequence_and_a_duplicate_is_not_judged_again()
    {
        Assert.NotNull(_engine.Apply(new ApplyRequest { Producer = "p", IfRevision = 7 }).Response.Rejection);
        Assert.Equal(new ApplyResponse { Revision = 1 }, Send("p", 0));
        Assert.True(_engine.Apply(new ApplyRequest { Producer = "p", IfRevision = 7 }).Response.Duplicate);
    }

    [Fact]
    public void The_most_recent_producers_are_remembered()
    {
        for (var producer = 0; producer < 5000; producer++)
        {
            Send($"p{producer}", 1);
            Send("busy", (ulong)producer);
        }

        Assert.True(Send("busy", 4000).Duplicate && Send("p3976", 1).Duplicate);
        Assert.False(Send("p0", 1).Duplicate);
    }

    private ApplyResponse Send(string producer, ulong sequence) =>
        _engine.Apply(new ApplyRequest { Producer = producer, Sequence = sequence }).Response;
}
