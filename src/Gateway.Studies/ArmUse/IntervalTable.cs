using Gateway.Learning.ArmUse;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Recordings.Tables;

namespace Gateway.Studies.ArmUse;

/// <summary>Labels a recording's windows from a table of intervals, such as a therapist makes from a video.</summary>
internal static class IntervalTable
{
    /// <summary>
    /// A window takes the label of the interval that holds its middle. Time outside every interval has no label.
    /// </summary>
    public static void Label(LabelledPerson person, string path)
    {
        using var table = TextTable.Open(path, "start_s|start", "end_s|end", "in_use|use");
        var (start, end, inUse) =
            (table.Column("start_s|start")!.Value, table.Column("end_s|end")!.Value, table.Column("in_use|use")!.Value);
        var recorded = Sites.Sides.Where(side => person.Windows(side).Count > 0)
            .ToDictionary(side => side, side => person.Windows(side).Keys.Order().ToList());
        var sideColumn = table.Column("side|arm");
        if (sideColumn is null && recorded.Count > 1)
            throw new BadInputException($"{path}: both wrists were recorded, so add a column 'side' with left, right or both.");

        while (table.ReadRow())
        {
            var (startS, endS) = (table.Seconds(start), table.Seconds(end));
            if (endS <= startS) throw table.Fault("the interval does not end after its start. Correct the times.");
            var label = table.YesOrNo(inUse) ?? throw table.WrongCell(inUse, "1 or 0, or yes or no");
            var isForAll = sideColumn is null || table.Text(sideColumn.Value).Equals("both", StringComparison.OrdinalIgnoreCase);
            Side[] sides = isForAll ? [.. recorded.Keys] : [table.ReadSide(sideColumn!.Value, "left, right or both")];
            foreach (var side in sides)
            {
                if (!recorded.TryGetValue(side, out var numbers))
                {
                    throw table.Fault(
                        $"there is no recording of the {side.Name()} wrist. Give it with --sensor, or remove the row.");
                }

                LabelInterval(table, person.Windows(side), Within(table, numbers, startS, endS), label);
            }
        }
    }

    private static List<long> Within(TextTable table, List<long> numbers, double startS, double endS)
    {
        var lengthS = (numbers[^1] + 1.0) / UseWindow.PerSecond;
        if (startS >= lengthS)
        {
            throw table.Fault(
                $"the interval starts after the recording's end at {lengthS} s. Count seconds from its first sample.");
        }

        int FirstFrom(double timeS)
        {
            var found = numbers.BinarySearch((long)Math.Ceiling(timeS * UseWindow.PerSecond - 0.5));
            return found >= 0 ? found : ~found;
        }

        return numbers[FirstFrom(startS)..FirstFrom(endS)];
    }

    private static void LabelInterval(TextTable table, Dictionary<long, LabelledWindow> windows, List<long> numbers, bool label)
    {
        foreach (var number in numbers)
        {
            if (windows[number].InUse == !label)
            {
                throw table.Fault(
                    $"an earlier row gives the opposite label at {number / (double)UseWindow.PerSecond} s. Remove the overlap.");
            }

            windows[number] = windows[number] with { InUse = label };
        }
    }
}
