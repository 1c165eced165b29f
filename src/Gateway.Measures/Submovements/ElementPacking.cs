using Gateway.Learning.Impairment;
using Gateway.Messages;
using Gateway.Motion.Submovements;

namespace Gateway.Measures.Submovements;

/// <summary>Puts a free-movement assessment's elements in its record, and takes them out again.</summary>
internal static class ElementPacking
{
    /// <summary>At about 85 bytes each, this keeps a record under 200 kB.</summary>
    public const int MostElements = 2000;

    private const int LeastElements = 20;

    public static PackedElements Pack(IReadOnlyList<Element> elements)
    {
        var kept = PackedShapes.EvenSample(elements.Count, MostElements).Select(index => elements[index]).ToList();
        return new()
        {
            Version = PackedElements.CurrentVersion,
            DurationS = kept.ConvertAll(element => Math.Round(element.DurationS, 3)),
            DistanceM = kept.ConvertAll(element => Math.Round(element.DistanceM, 4)),
            Shapes = PackedShapes.Pack(kept.Select(element => element.Shape)),
        };
    }

    /// <summary>Why the elements of a record from a file cannot be unpacked, and what to do; null if they can.</summary>
    public static string? FindFault(FreeMovement movement)
    {
        if (movement.Elements is { Version: > PackedElements.CurrentVersion and var version })
        {
            return $"its elements have version {version}, and this release reads up to {PackedElements.CurrentVersion}. "
                + "Update rehab-gateway.";
        }

        var isWhole = movement is { MovingS: >= 1, Elements: { Version: >= 1 } packed }
            && packed.DurationS.Count is >= LeastElements and <= MostElements
            && movement.ElementCount >= packed.DurationS.Count
            && packed.DistanceM.Count == packed.DurationS.Count
            && packed.DurationS.Concat(packed.DistanceM).All(value => value is >= 1e-4 and <= 1e3)
            && PackedShapes.AreWhole(packed.Shapes.Span, packed.DurationS.Count);
        return isWhole ? null : "its elements are damaged. Export it again, or remove the line.";
    }

    /// <param name="movement">One that has elements, and no fault.</param>
    public static ElementSet Unpack(FreeMovement movement) =>
        new(movement.Elements!.DurationS, movement.Elements.DistanceM, movement.Elements.Shapes,
            movement.ElementCount / movement.MovingS);
}
