using Microsoft.Extensions.Time.Testing;
using NetDaemon.Server.Cluster;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Tests;

public sealed class OwnershipTests
{
    private static readonly Owner First = new() { Member = "me", Tenure = "1" };
    private static readonly Owner Second = new() { Member = "me", Tenure = "2" };
    private static readonly Owner Other = new() { Member = "other", Tenure = "3" };

    private readonly FakeTimeProvider _time = new();
    private readonly Ownership _ownership;

    public OwnershipTests() => _ownership = new Ownership("me", _time);

    [Fact]
    public void A_tenure_is_taken_up_once_and_writing_again_needs_a_new_one()
    {
        Assert.Equal((true, false), (_ownership.IsOffered(First), _ownership.IsOffered(Other)));
        _ownership.BecomeOwner(First);
        Assert.Equal((true, false), (_ownership.Holds(First), _ownership.Holds(Second)));
        Assert.False(_ownership.NeedsNewTenure(First));

        _ownership.BecomeFollower();

        Assert.Equal((false, true), (_ownership.Holds(First), _ownership.NeedsNewTenure(First)));
        Assert.Throws<InvalidOperationException>(() => _ownership.BecomeOwner(First));
        Assert.Throws<InvalidOperationException>(() => _ownership.BecomeOwner(Other));
        _ownership.BecomeOwner(Second);
        Assert.Equal("2", _ownership.Tenure);
    }

    [Fact]
    public void A_tenure_that_is_being_handed_over_is_never_taken_up()
    {
        _ownership.Decline(First);

        Assert.Equal((false, true), (_ownership.IsOffered(First), _ownership.NeedsNewTenure(First)));
    }

    [Fact]
    public void A_network_that_cannot_be_read_is_not_owned_until_it_has_been()
    {
        _ownership.BecomeUnreadable(new JournalException("damaged"));

        Assert.Throws<InvalidOperationException>(() => _ownership.BecomeOwner(First));
        _ownership.BecomeFollower();
        _ownership.BecomeOwner(First);
        Assert.Equal((null, false), (_ownership.Trouble, _ownership.IsPausing));
    }

    [Fact]
    public void A_fault_of_its_own_is_tried_ever_more_seldom_and_the_lack_of_etcd_is_not()
    {
        Assert.Equal([0.5, 1, 2, 4, 8, 16, 32, 60, 60], Enumerable.Range(0, 9).Select(_ => PauseAfter(refusal: true)));
        Assert.Equal([0.1, 0.1], [PauseAfter(refusal: false), PauseAfter(refusal: false)]);
        Assert.Equal(0.5, PauseAfter(refusal: true));
    }

    private double PauseAfter(bool refusal)
    {
        _ownership.BecomeUnreadable(new JournalException("no") { IsRefusal = refusal });
        var tenths = 0;
        for (; _ownership.IsPausing; tenths++)
        {
            _time.Advance(TimeSpan.FromMilliseconds(100));
        }

        return tenths / 10.0;
    }
}
