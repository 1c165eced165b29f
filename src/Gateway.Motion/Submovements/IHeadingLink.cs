namespace Gateway.Motion.Submovements;

/// <summary>Relates the headings of sensors that have no magnetometer, from a start pose or the joints' constraints.</summary>
internal interface IHeadingLink
{
    /// <summary>
    /// The turn about the vertical, anticlockwise from above, that takes a vector from the earth frame of this side's wrist
    /// to that of the sternum, at the latest tick. Null while it is not established.
    /// </summary>
    double? WristToSternumRad(Side side);
}
