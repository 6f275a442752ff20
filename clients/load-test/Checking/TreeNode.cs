namespace NetDaemon.LoadTest.Checking;

/// <summary>Where a node stands in a rebuilt tree.</summary>
internal sealed class TreeNode(string node)
{
    public string Node => node;

    public bool IsAttached { get; set; }

    public TreeNode? Parent { get; private set; }

    /// <summary>To the parent; empty where it is implicit.</summary>
    public string Link { get; set; } = "";

    public int Children { get; private set; }

    /// <summary>The node's own demand, in millionths.</summary>
    public long Demand { get; private set; }

    /// <summary>The demand of the node and of all below it.</summary>
    public long Load { get; private set; }

    /// <summary>The number of the tree's change that last set this node.</summary>
    public long Stamp { get; set; }

    public void HangFrom(TreeNode? parent)
    {
        for (var above = parent; above is not null; above = above.Parent)
        {
            if (above == this)
            {
                throw Promise.Broken(Promise.Safe, $"hanging {node} from {parent!.Node} makes a loop");
            }
        }

        Parent?.Children -= 1;
        Parent?.Carry(-Load);
        Parent = parent;
        Parent?.Children += 1;
        Parent?.Carry(Load);
    }

    public void Weigh(long demand)
    {
        Carry(demand - Demand);
        Demand = demand;
    }

    private void Carry(long more)
    {
        for (var place = this; place is not null && more != 0; place = place.Parent)
        {
            place.Load += more;
        }
    }
}
