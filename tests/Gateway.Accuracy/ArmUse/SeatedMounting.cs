using Gateway.Learning.ArmUse;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Motion.Wear;

namespace Gateway.Accuracy.ArmUse;

/// <summary>Of some wrists, how many the mounting detector corrects, only doubts, and takes for the other arm.</summary>
internal readonly record struct MountingCounts(int Wrists, int Corrected, int Doubted, int OtherArm);

/// <summary>Plays wrists' windows round and round for three hours to the detector alone: no sternum, and so no walking.</summary>
internal static class SeatedMounting
{
    public static MountingCounts Judge(IEnumerable<LabelledPerson> people, bool backwards = false, bool swapped = false)
    {
        var (mounting, counts) = (Mounting.Parse(backwards ? "-x+z" : "+x+z")!, default(MountingCounts));
        foreach (var (person, side) in people.SelectMany(person => Sites.Sides.Select(side => (person, side))))
        {
            if (Seconds(person.Windows(side), mounting) is not { Count: > 0 } seconds) continue;
            var detector = new MountingDetector((swapped ? side.Opposite() : side).Wrist(), side == person.AffectedSide);
            var findings = Enumerable.Range(0, 3 * 3600).Select(at => detector.Update(seconds[at % seconds.Count], false))
                .OfType<MountingFinding>().Where(finding => finding.IsTurned).ToList();
            var isCorrected = findings.Exists(finding => finding.IsSure);
            counts = new(
                counts.Wrists + 1,
                counts.Corrected + (isCorrected ? 1 : 0),
                counts.Doubted + (findings.Count > 0 && !isCorrected ? 1 : 0),
                counts.OtherArm + (detector.LooksLikeOtherArm == true ? 1 : 0));
        }

        return counts;
    }

    private static List<SensorSecond> Seconds(Dictionary<long, LabelledWindow> windows, Mounting mounting)
    {
        var lever = new ForearmLever();
        LeverSums Lever(KeyValuePair<long, LabelledWindow> window)
        {
            if (!windows.ContainsKey(window.Key - 1)) lever.Add(null);
            return lever.Add(mounting.ToSensor(window.Value.Window.MeanMps2));
        }

        return
        [
            .. windows.OrderBy(window => window.Key).Chunk(UseWindow.PerSecond).Select(second =>
            {
                var parts = Array.ConvertAll(second, window => window.Value.Window);
                var meanMps2 = parts.Aggregate(Vec3.Zero, (sum, part) => sum + part.MeanMps2) / parts.Length;
                var varianceM2ps4 = parts.Average(part => part.TotalVarianceM2ps4 + (part.MeanMps2 - meanMps2).LengthSquared);
                return new SensorSecond(mounting.ToSensor(meanMps2), Math.Sqrt(varianceM2ps4))
                {
                    Lever = second.Aggregate(default(LeverSums), (sum, window) => sum + Lever(window)),
                };
            }),
        ];
    }
}
