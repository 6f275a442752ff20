using NetDaemon.Agent.Bfd;
using NetDaemon.Agent.Model;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>Two sessions on a wire without delay, on a clock that moves in milliseconds.</summary>
public sealed class BfdSessionTests
{
    private readonly BfdSession _near = new(new BfdTimers(Ms(50), 3), 1, new Random(1));
    private readonly List<(TimeSpan Time, BfdPacket Packet)> _sentByNear = [];
    private BfdSession _far = new(new BfdTimers(Ms(100), 5), 2, new Random(2));
    private TimeSpan _now;
    private TimeSpan _lastHeardByNear;

    private (BfdVerdict, BfdVerdict) Verdicts => (_near.Verdict, _far.Verdict);

    [Fact]
    public void A_session_is_slow_until_it_is_up_and_then_keeps_the_slower_side_s_pace_with_jitter()
    {
        Run(10_000, nearHears: false, farHears: false);
        Assert.All(Gaps(), gap => Assert.InRange(gap, 750, 1001));
        Assert.Equal((BfdVerdict.Unknown, BfdVerdict.Unknown), Verdicts);

        Run(2000);
        Assert.Contains(_sentByNear, sent => sent.Packet.Flags == BfdFlags.Poll);
        Assert.Contains(_sentByNear, sent => sent.Packet.Flags == BfdFlags.Final);
        Run(10_000);

        Assert.Equal((BfdVerdict.Alive, BfdVerdict.Alive), Verdicts);
        Assert.All(_sentByNear, sent => Assert.Equal(BfdFlags.None, sent.Packet.Flags));
        Assert.All(Gaps(), gap => Assert.InRange(gap, 75, 101));
        Assert.True(Gaps().Distinct().Count() > 10);
    }

    [Fact]
    public void A_silence_is_noticed_at_the_detection_time_and_the_end_that_still_hears_is_told()
    {
        Run(2000);

        // The far end's multiplier, times the slower interval.
        Run((int)(_lastHeardByNear + Ms(499) - _now).TotalMilliseconds, nearHears: false);
        Assert.Equal((BfdVerdict.Alive, BfdVerdict.Alive), Verdicts);
        Run(1, nearHears: false);
        Assert.Equal((BfdVerdict.Dead, BfdVerdict.Dead), Verdicts);
        Assert.Equal(BfdDiagnostic.DetectionTimeExpired, _sentByNear[^1].Packet.Diagnostic);
        Assert.Equal(0u, _sentByNear[^1].Packet.YourDiscriminator);

        Run(10_000, nearHears: false);
        Assert.Equal((BfdVerdict.Dead, BfdVerdict.Dead), Verdicts);
        Run(3000);
        Assert.Equal((BfdVerdict.Alive, BfdVerdict.Alive), Verdicts);
    }

    [Fact]
    public void A_neighbour_that_turns_off_and_starts_again_is_never_dead()
    {
        Run(2000);
        _far.TurnOff();
        Run(1);
        Run(10_000, nearHears: false, farHears: false);
        Assert.Equal(BfdVerdict.TurnedOff, _near.Verdict);

        _far = new BfdSession(new BfdTimers(Ms(100), 5), 3, new Random(3));
        for (var step = 0; step < 2000; step++)
        {
            Run(1);
            Assert.NotEqual(BfdVerdict.Dead, _near.Verdict);
        }

        Assert.Equal((BfdVerdict.Alive, BfdVerdict.Alive), Verdicts);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(7, true)]
    public void A_packet_for_another_session_changes_nothing(uint yours, bool isFromNeighbour)
    {
        Run(2000);

        _near.Receive(new(BfdState.Down, 0, 0, 3, 9, yours, Ms(50), Ms(50)), isFromNeighbour, _now);

        Assert.Equal(BfdState.Up, _near.State);
    }

    [Theory]
    [InlineData("20C00318 00000001 00000002 0000C350 000186A0 00000000", true)]
    [InlineData("20C00318 00000001 00000002 0000C350 000186A0 000000", false)]
    [InlineData("40C00318 00000001 00000002 0000C350 000186A0 00000000", false)]
    [InlineData("20C00319 00000001 00000002 0000C350 000186A0 00000000", false)]
    [InlineData("20C00018 00000001 00000002 0000C350 000186A0 00000000", false)]
    [InlineData("20C10318 00000001 00000002 0000C350 000186A0 00000000", false)]
    [InlineData("20C40318 00000001 00000002 0000C350 000186A0 00000000", false)]
    [InlineData("20C00318 00000000 00000002 0000C350 000186A0 00000000", false)]
    [InlineData("20C00318 00000001 00000000 0000C350 000186A0 00000000", false)]
    public void Only_a_valid_packet_is_read(string hex, bool isValid) => Assert.Equal(
        isValid ? new BfdPacket(BfdState.Up, 0, 0, 3, 1, 2, Ms(50), Ms(100)) : null,
        BfdPacket.Decode(Convert.FromHexString(hex.Replace(" ", ""))));

    private static TimeSpan Ms(int milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    private IEnumerable<double> Gaps() =>
        _sentByNear.Zip(_sentByNear.Skip(1), (one, next) => (next.Time - one.Time).TotalMilliseconds);

    private void Run(int milliseconds, bool nearHears = true, bool farHears = true)
    {
        _sentByNear.Clear();
        for (var end = _now + Ms(milliseconds); _now < end;)
        {
            _now += Ms(1);
            if (_near.Advance(_now) is { } outward)
            {
                _sentByNear.Add((_now, outward));
                if (farHears)
                {
                    _far.Receive(BfdPacket.Decode(outward.Encode())!, isFromNeighbour: true, _now);
                }
            }

            if (_far.Advance(_now) is { } inward && nearHears)
            {
                _near.Receive(BfdPacket.Decode(inward.Encode())!, isFromNeighbour: true, _lastHeardByNear = _now);
            }
        }
    }
}
