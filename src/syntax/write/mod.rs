//! Writers: one notation per syntax, over one layout.

mod layout;
mod native;
