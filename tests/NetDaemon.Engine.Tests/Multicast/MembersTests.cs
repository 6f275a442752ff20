using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class MembersTests
{
    [Fact]
    public void Any_two_versions_of_a_list_differ_as_plain_lists_do()
    {
        var random = new Random(1);
        List<(Members Members, int[] Plain)> versions = [(Members.None, [])];
        for (var step = 0; step < 500; step++)
        {
            var (members, plain) = versions[^1];
            int[] nodes = [random.Next(30), random.Next(30)];
            versions.Add(random.Next(2) == 0
                ? (members.With(nodes), [.. plain.Union(nodes)])
                : (members.Without(nodes), [.. plain.Except(nodes)]));
            var (latest, earlier) = (versions[^1], versions[Math.Max(0, step - random.Next(20))]);

            Assert.Equal(latest.Plain, latest.Members.InOrder);
            Assert.Equal(latest.Plain.Except(earlier.Plain), latest.Members.Except(earlier.Members));
            Assert.Equal(earlier.Plain.Except(latest.Plain), earlier.Members.Except(latest.Members));
        }
    }
}
