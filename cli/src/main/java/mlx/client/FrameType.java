package mlx.client;

/**
 * What a frame means. A client only ever runs commands on a server of its own build, but {@code mlx
 * server} talks to all builds, so the first four keep their places.
 */
public enum FrameType {
  /** To the server: describe yourself. */
  STATUS,
  /** To the server: exit. */
  STOP,
  /** Either way: the last call worked; with its result, if it has one. */
  DONE,
  /** To the server: the last call failed, for this reason. */
  FAILED,
  /** To the server: run this {@link Request}. */
  RUN,
  /** To the client: the command has started. */
  STARTED,
  /** To the client: bytes for standard error. Not answered. */
  ERR,
  /** A call to the client: write these bytes to standard output. */
  OUT,
  /** A call to the client: copy a stream to a file. */
  SPOOL,
  /** A call to the client: copy a file to a device. */
  DELIVER,
  /** A call to the client: a file is about to change, so the command may not be tried again. */
  COMMIT,
  /** To the client: the exit status. */
  EXIT
}
