namespace Gateway.Motion;

/// <summary>
/// A fault that the user can mend. The message names the file, line or key, and the fix; the program exits with 2.
/// </summary>
internal sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
