using Gateway.Motion;

namespace Gateway.Measures.ArmUse;

/// <summary>The seconds in which both arms were measured. Only these can compare one arm with the other.</summary>
internal readonly record struct PairedSeconds(int AllS, int BothS, int LeftAloneS, int RightAloneS)
{
    public static PairedSeconds operator +(PairedSeconds a, PairedSeconds b) =>
        new(a.AllS + b.AllS, a.BothS + b.BothS, a.LeftAloneS + b.LeftAloneS, a.RightAloneS + b.RightAloneS);

    /// <summary>An arm without a sensor has an empty pattern.</summary>
    public static PairedSeconds Of(ReadOnlySpan<char> left, ReadOnlySpan<char> right)
    {
        var sum = default(PairedSeconds);
        for (var second = 0; second < Math.Min(left.Length, right.Length); second++)
        {
            if ((Patterns.InUse(left[second]), Patterns.InUse(right[second])) is ({ } usesLeft, { } usesRight))
                sum += new PairedSeconds(1, One(usesLeft && usesRight), One(usesLeft && !usesRight), One(usesRight && !usesLeft));
        }

        return sum;
    }

    public int AloneS(Side side) => side == Side.Left ? LeftAloneS : RightAloneS;

    public int UseS(Side side) => BothS + AloneS(side);

    private static int One(bool when) => when ? 1 : 0;
}
