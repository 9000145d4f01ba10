from mofalr.ui.pages.run import show

show()
