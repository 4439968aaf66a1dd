package mlx.command;

import mlx.core.Context;

/** A subcommand that runs in the caller's own process and never needs Spark. */
abstract class HostVerb extends Subcommand {
  /** Does the work, and returns the exit status. */
  abstract int run(Context context, Host host);
}
